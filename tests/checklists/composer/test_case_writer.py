import asyncio
import json

import pytest
import yaml
from jsonschema import validate

from checklists.api.desk import open_desk
from checklists.catalog import list_checklists, load_checklist
from checklists.composer import manual_send
from checklists.composer.case_generator import CaseGenerator
from checklists.composer.case_writer import SCHEMA_FILE, save_case
from checklists.composer.prefill import Prefill, Prefiller
from checklists.composer.transcript import first_event
from protocols.errors import BadInputError
from tests.support.runs import CHECKLISTS
from tests.support.virtual import clock, virtual

CASE = {"id": "", "title": "New: #1", "steps": [{"do": "Wait.", "wait": "1"}]}


def free_desk(name):
    return open_desk(load_checklist(name), cases=[], clock=clock)


async def send(desk, form, **changes):
    if isinstance(form, str):
        template = desk.checklist.templates.get(form)
        form = Prefiller(desk).form(Prefill("trading", *((template.message, form) if template else (form,))))
    form.fields.update(changes)
    await manual_send.prepare(desk, form.gateway)
    await manual_send.send(desk, form)
    await asyncio.sleep(0.05)


async def save(desk, home, chosen=0):
    case = CaseGenerator(desk, first_event(desk.recorder, chosen)).case("", "Saved")
    save_case(desk.checklist, "mine", case)
    return (home / "checklists" / "mine.yaml").read_text(encoding="utf-8")


async def replays(times=2):
    await asyncio.sleep(3 * 86_400)
    async with open_desk(load_checklist("mine"), clock=clock, attended=False) as desk:
        for _ in range(times):
            result = await desk.run_case("MY-1")
            assert result.verdict == "passed", f"{result.verdict}: {result.reason}"
        return [event.message for event in desk.recorder.journal.messages_of(result)]


def business(desk):
    journal = desk.recorder.journal
    sent = (event for event in journal.events() if event.direction == "out")
    return [e.message for e in sent if not journal.dialects[e.gateway].dictionary.role(e.message)]


@pytest.mark.parametrize("name", CHECKLISTS)
@virtual
async def test_a_life_replays_days_later_on_a_new_simulator(name, home):
    async with free_desk(name) as desk:
        prefiller = Prefiller(desk)
        await send(desk, prefiller.form(prefiller.offered()[0]))
        for row in desk.recorder.blotter.live_rows():
            await send(desk, prefiller.amendment(row))
        assert not await desk.cancel_all()
        text, sent = await save(desk, home), business(desk)
        rules = {dialect.rules for dialect in desk.recorder.journal.dialects.values()}
        ids = {value for each in rules for message in sent for _, value in each.find_ids(message)}
        secrets = [one.password.get_secret_value() for one in desk.profile.gateways.values() if one.password]
    sent = sent[-3:]  # after any subscription or registration
    assert len(sent) == (1 if name == "lse-gtp" else 3)
    assert ids and not [value for value in [*ids, *secrets] if value in text]
    steps = yaml.safe_load(text)["cases"][0]["steps"]
    assert all("expect" in step for step in steps if "send" in step)
    validate(yaml.safe_load(text), json.loads((home / "checklists" / SCHEMA_FILE).read_text()))
    assert text.startswith(f"# yaml-language-server: $schema={SCHEMA_FILE}")
    assert "mine" in [listing.id for listing in list_checklists()]
    names = [message.name for message in sent]
    assert [message.name for message in await replays() if message.name in names] == names


@pytest.mark.parametrize("name", CHECKLISTS)
@virtual
async def test_every_template_replays_whatever_its_answer_was(name, home):
    async with free_desk(name) as desk:
        prefiller = Prefiller(desk)
        for prefill in (one for one in prefiller.offered() if one.template):
            await send(desk, prefiller.form(prefill))
            await asyncio.sleep(1)
        await desk.cancel_all()
        await save(desk, home)
    await replays(1)


@virtual
async def test_refusals_times_and_the_session_replay(home):
    async with free_desk("lse-fix") as desk:
        await send(desk, "limit_order", TimeInForce="GTD", ExpireTime="$now(600)")
        await send(desk, "limit_order", Price="99.5001")
        await send(
            desk,
            "OrderCancelRequest",
            OrderID="",
            OrigClOrdID=business(desk)[1].text("ClOrdID"),
            Side="Buy",
            SecurityID="100001",
        )
        await send(desk, "TestRequest")
        await send(desk, "ResendRequest", BeginSeqNo="2", EndSeqNo="0")
        await manual_send.send_raw(desk, "trading", b"noise")
        desk.connections["trading"].drop()
        desk.gateways.set_sequence("trading", desk.connections["trading"].session.sequence()[0] + 5, None)
        await manual_send.log_on(desk, "trading")
        await asyncio.sleep(1)
        desk.connections["trading"].logout()
        await desk.connections["trading"].settled()
        text = await save(desk, home)
    print(text)
    for words in (
        "$now(600)",
        "refused: true",
        "for: order2",
        "next_out + 5",
        "raw messages (1)",
        "session: logout",
    ):
        assert words in text
    assert "ResendRequest" in [message.name for message in await replays()]


@virtual
async def test_a_saved_case_fails_when_the_venue_answers_otherwise(home):
    async with free_desk("lse-native") as desk:
        await send(desk, "limit_order", Price="99.5001")
        text = await save(desk, home)
    (home / "checklists" / "mine.yaml").write_text(text.replace("99.5001", "99.5"))
    with pytest.raises(AssertionError, match="failed"):
        await replays()


@virtual
async def test_a_case_reaches_back_for_the_order_that_it_changes(home):
    async with free_desk("meff-fix") as desk:
        await send(desk, "TestRequest")
        await send(desk, "order", OrderQty="7")
        chosen = desk.recorder.journal.count + 1
        await desk.cancel_all()
        text = await save(desk, home, chosen)
    assert "OrderQty: 7" in text and "TestRequest" not in text
    await replays()


@virtual
async def test_a_changed_password_is_not_stored(home):
    async with free_desk("lse-fix") as desk:
        await send(desk, Prefiller(desk).form(Prefill("trading", "Logon")), NewPassword="Hunter2!x")
        assert desk.connections["trading"].up
        text = await save(desk, home)
    assert "$new_password()" in text
    assert not [path for path in home.rglob("*") if path.is_file() and b"Hunter2" in path.read_bytes()]
    await replays()


HEAD = "# top\nid: mine\ntitle: Mine  # why\nextends: lse-gtp\n"
OLD = "{id: MY-1, title: Old, steps: [{do: x, wait: 1}]}"


@pytest.mark.parametrize(
    "rest",
    [
        "",
        "cases: []  # none yet\n",
        f"cases: [{OLD}]  # flow",
        f"cases:\n- {OLD}\n# after\n",
        f"cases:\n    # first\n    - {OLD}  # beside\n\n# about values\nsummary: s\n",
        "cases:\n  - id: A\n    title: t\n    steps: [{do: x, wait: 1}]\n    note: |\n      # no comment\n",
        f"blocks:\n  - {{title: B, cases: [{OLD}]}}\n...\n",
    ],
)
def test_appending_keeps_comments_and_cases(rest, home):
    encoding, ending = ("utf-16", "\r\n") if "beside" in rest else ("utf-8", "\n")
    path = home / "checklists" / "any name.yml"
    path.parent.mkdir(parents=True)
    path.write_bytes((HEAD + rest).replace("\n", ending).encode(encoding))
    before = load_checklist("mine").cases
    added = [save_case(load_checklist("lse-gtp"), "mine", CASE)[1] for _ in range(2)]
    after, text = load_checklist("mine").cases, path.read_text(encoding="utf-8")
    assert after[: len(before)] == before and [case.id for case in after[len(before) :]] == added
    assert all(row[row.index("#") :] in text for row in (HEAD + rest).splitlines() if "#" in row)


@pytest.mark.parametrize(
    ("checklist_id", "content", "words"),
    [
        ("lse-fix", "", "built in"),
        ("../up", "", "letters, digits"),
        ("mine", "id: mine\ntitle: t\nextends: burgundy\n", "does not extend lse-fix"),
        ("mine", "id: mine\ntitle: [unclosed\n", "not valid YAML"),
    ],
)
def test_a_file_that_cannot_take_it_is_left_alone(checklist_id, content, words, home):
    path = home / "checklists" / "mine.yaml"
    path.parent.mkdir(parents=True)
    path.write_text(content)
    with pytest.raises(BadInputError, match=words):
        save_case(load_checklist("lse-fix"), checklist_id, CASE)
    assert path.read_text() == content
