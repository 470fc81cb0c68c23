import asyncio

import pytest
from hypothesis import given
from hypothesis import strategies as st

from checklists.api.desk import open_desk
from checklists.catalog import load_checklist
from checklists.composer import manual_send
from checklists.composer.order_history import timeline
from checklists.composer.prefill import Prefiller
from checklists.composer.raw_input import as_text, read_pasted
from protocols.dialect import load_dialect
from protocols.errors import BadInputError
from tests.support.runs import CHECKLISTS
from tests.support.virtual import START, clock, virtual

FIX = b"8=FIX.4.2\x019=5\x0135=0\x0110=161\x01"


@pytest.mark.parametrize("name", CHECKLISTS)
@virtual
async def test_the_preview_is_what_the_socket_gets(name, monkeypatch):
    """For every template and message. The clock stands still, since a message carries its time."""
    written, compared = [], 0
    async with open_desk(load_checklist(name), cases=[], clock=lambda: START) as desk:
        prefiller = Prefiller(desk)
        for prefill in prefiller.offered():
            form, connection = prefiller.form(prefill), desk.connections[prefill.gateway]
            assert manual_send.preview(desk, form).message.name == prefill.message
            spec = connection.dialect.dictionary.message(prefill.message)
            secret = any(connection.dialect.dictionary.field(member.name).secret for member in spec.fields)
            if secret or prefill.gateway not in ("trading", "replay") or spec.role in ("logon", "logout"):
                continue
            await manual_send.log_on(desk, prefill.gateway)
            monkeypatch.setattr(connection._transport, "write", written.append)
            shown = manual_send.preview(desk, form).raw
            await manual_send.send(desk, form)
            assert written.pop() == shown, prefill
            compared += 1
    assert compared > 10


@pytest.mark.parametrize("name", CHECKLISTS)
@virtual
async def test_a_copy_is_accepted_as_a_new_message(name):
    async with open_desk(load_checklist(name), cases=[], clock=clock) as desk:
        prefiller, journal = Prefiller(desk), desk.recorder.journal
        form = prefiller.form(prefiller.offered()[0])
        rules = desk.connections[form.gateway].dialect.rules
        for foreign in (False, True, False):
            await manual_send.send(desk, form)
            await asyncio.sleep(1)
            sent = [
                e.message for e in journal.events() if e.direction == "out" and e.message.name == form.message
            ]
            form = prefiller.renewed(prefiller.copy(form.gateway, sent[-1], foreign=foreign))
        assert not [e for e in journal.events() if e.direction == "in" and rules.refusal(e.message)]
        assert len({frozenset(rules.ids(message)) for message in sent}) == 3


@pytest.mark.parametrize(
    ("name", "templates"),
    [
        ("lse-fix", ["executable_quote"]),
        ("lse-native", ["executable_quote"]),
        ("meff-fix", ["quote_parameters", "quote"]),
        ("meff-binary", ["client_data", "quote"]),
        ("euronext-warrants", ["bulk_quote"]),
        ("burgundy", ["subscribe", "quote"]),
    ],
)
@virtual
async def test_a_quote_can_be_amended(name, templates):
    async with open_desk(load_checklist(name), cases=[], clock=clock) as desk:
        prefiller = Prefiller(desk)
        for template in templates:
            await manual_send.send(
                desk, prefiller.form(next(s for s in prefiller.offered() if s.template == template))
            )
            await asyncio.sleep(0.1)
        [row] = desk.recorder.blotter.live_rows()
        form, lower = prefiller.amendment(row), desk.namespace().value("$main.tick") * -1 + row.bid
        holder = next(
            (value[0] for key, value in form.fields.items() if "uote" in key and isinstance(value, list)),
            form.fields,
        )
        holder["price" if "price" in holder else "BidPx"] = str(lower)
        await manual_send.send(desk, form)
        await asyncio.sleep(0.1)
        assert [each.bid for each in desk.recorder.blotter.live_rows()] == [lower]


@pytest.mark.parametrize("name", [name for name in CHECKLISTS if name != "lse-gtp"])
@virtual
async def test_the_timeline_finds_each_request_s_reply(name):
    async with open_desk(load_checklist(name), cases=[], clock=clock) as desk:
        prefiller = Prefiller(desk)
        await manual_send.send(desk, prefiller.form(prefiller.offered()[0]))
        await asyncio.sleep(1)
        [row] = desk.recorder.blotter.live_rows()
        await manual_send.send(desk, prefiller.amendment(row))
        await asyncio.sleep(1)
        await desk.cancel_all()
        moments = timeline(desk.recorder.journal, row)
    waits = [moment.took for moment in moments if moment.took is not None]
    assert len(waits) == 3 and all(0 < wait < 0.5 for wait in waits)
    assert not any(moment.unanswered for moment in moments) and moments[-1].age > 2


@pytest.mark.parametrize(
    "text",
    [
        FIX.decode(),
        "8=FIX.4.2|9=5|35=0|10=161|",
        "09:14:02 OUT: 8=FIX.4.2^A9=5^A35=0^A10=161 (sent)\r\n",
        "8=FIX.4.2<SOH>9=5<SOH>35\n=0<SOH>10=161<SOH>",
        FIX.hex().upper(),
        ", ".join(f"0x{byte:02x}" for byte in FIX),
        "00000000: 383d 4649 582e 342e 3201 393d 3501 3335  8=FIX.4.2.9=5.35\n"
        "00000010: 3d30 0131 303d 3136 3101                 =0.10=161.",
        "0000   38 3d 46 49 58 2e 34 2e 32 01 39 3d 35 01 33 35   8=FIX.4.2.9=5.35\n"
        "0010   3d 30 01 31 30 3d 31 36 31 01                     =0.10=161.",
    ],
)
def test_pasted_forms_read_alike(text):
    assert read_pasted(text) == FIX


@pytest.mark.parametrize(
    ("text", "words"), [("", "Paste"), ("abc", "two digits"), ("hello", "'h'"), ("00" * 20_000, "limit")]
)
def test_other_text_is_refused_with_the_cause(text, words):
    with pytest.raises(BadInputError, match=words):
        read_pasted(text)


@given(
    st.binary(min_size=1, max_size=40)
    | st.text(max_size=9).map(lambda text: FIX.replace(b"=0", text.encode(), 1))
)
def test_bytes_survive_being_shown_as_text(raw):
    assert read_pasted(as_text(load_dialect("lse.fix"), raw)) == raw
