import pytest

from checklists.catalog import load_checklist
from protocols.errors import BadInputError
from tests.support.runs import rehearsal
from tests.support.virtual import virtual

HEAD = "id: ours\ntitle: Ours\nvariant_of: lse-fix\n"


@pytest.fixture
def load(tmp_path):
    def load(text):
        (tmp_path / "ours.yaml").write_text(text)
        return load_checklist(str(tmp_path / "ours.yaml"))

    return load


def test_a_variant_has_every_case_and_question(load):
    variant, base = load(HEAD), load_checklist("lse-fix")
    assert (variant.cases, variant.questions, variant.guide) == (base.cases, base.questions, base.guide)


def test_extends_still_lends_no_case(load):
    assert load(HEAD.replace("variant_of", "extends")).cases == []


def test_a_case_is_changed_in_its_place_and_others_are_dropped_or_added(load):
    variant = load(
        HEAD + "without: MIT-100\ncases:\n- {id: X-1, title: Ours, steps: [{routine: resting_order}]}\n"
        "- {id: MIT-117, note: As agreed., steps: [{routine: resting_order}]}\n"
    )
    base = load_checklist("lse-fix")
    assert [case.id for case in variant.cases] == [c.id for c in base.cases if c.id != "MIT-100"] + ["X-1"]
    changed, before = variant.case("MIT-117"), base.case("MIT-117")
    assert (changed.title, changed.block, changed.note) == (before.title, before.block, "As agreed.")
    assert len(changed.steps) == 1


@virtual
async def test_a_changed_template_reaches_the_inherited_cases(load):
    async with rehearsal(load(HEAD + "templates: {order: {Account: DESK7}}\n")) as desk:
        result = await desk.run_case("MIT-117")
        sent = next(e.message for e in desk.recorder.journal.messages_of(result) if e.message.type == "D")
    assert (result.verdict, sent.fields["Account"]) == ("passed", "DESK7")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("without: [MIT-1177]", "MIT-1177 is not an inherited case"),
        ("cases: [{id: MIT-1177, note: x}]", "is not inherited.*Did you mean"),
        ("extends: lse-fix", "not both"),
        ("cases: [hello]", "not laid out"),
    ],
)
def test_a_mistake_is_named(load, text, words):
    with pytest.raises(BadInputError, match=words):
        load(HEAD + text)
