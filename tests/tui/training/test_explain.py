import pytest

from checklists.catalog import load_checklist
from checklists.reports.explain import look_up
from protocols.dialect import load_dialect
from tests.support.piloting import SMALL, rehearsing
from tests.support.runs import CHECKLISTS
from tui.cli.dispatch import main


async def test_one_key_explains_the_case_a_reject_a_field_and_any_term():
    async with rehearsing("lse-fix", SMALL) as user:
        await user.go_to("MIT-117")
        await user.click("i Explain")
        await user.sees("A resting order can be taken off the book.", "Often wrong")
        await user.press("enter")
        await user.no_longer_sees("Often wrong")
        assert not user.desk.recorder.journal.count

        await user.step()
        await user.edit(Price="99.51")
        await user.press("1")
        await user.until(lambda: user.desk_screen.traffic.messages.has_focus)
        await user.press("i")
        await user.sees("Refused", "not a multiple of", "The order was refused")
        await user.press("escape", "2")
        await user.click("ExecType")
        await user.press("i")
        await user.sees("ExecType (tag 150) = 8", "▶ 8 Rejected", "0 New")

        await user.paste("[/x]")
        await user.press("enter")
        await user.sees("is called [/x].")
        await user.press(*["backspace"] * 4, *"1409=6", "enter")
        await user.sees("▶ 6 AccountLocked")


@pytest.mark.parametrize(
    ("checklist", "term", "words"),
    [
        ("lse-fix", "mit-117", "A resting order can be taken off"),
        ("lse-fix", "150=F", "▶ F Trade"),
        ("lse-fix", "exectype = trade", "▶ F Trade"),
        ("lse-fix", "ExecType=Z", "Z is not one of its listed codes"),
        ("lse-fix", "35=D", "NewOrderSingle (D)"),
        ("lse-fix", "AccountLocked", "SessionStatus = 6"),
        ("meff-binary", "0x44", "NewOrder (0x44)"),
        ("euronext-warrants", "UB", "Provisional"),
        ("euronext-warrants", "20504", "20504"),
    ],
)
def test_the_command_takes_names_tags_types_and_codes(checklist, term, words, capsys):
    assert main(["explain", checklist, term]) == 0
    assert words in capsys.readouterr().out


@pytest.mark.parametrize(
    ("term", "words"), [("ExecTyp", "Did you mean ExecType?"), ("", "No case"), ("=", "No case")]
)
def test_an_unknown_term_is_bad_input(term, words, capsys):
    assert main(["explain", "lse-fix", term]) == 2
    assert words in capsys.readouterr().err


@pytest.mark.parametrize("name", CHECKLISTS)
def test_every_case_and_message_can_be_looked_up(name):
    checklist = load_checklist(name)
    dialects = {key: load_dialect(use.protocol, {}) for key, use in checklist.gateways.items()}
    for case in checklist.cases:
        assert any(("Proves", case.proves) in found.points for found in look_up(case.id, {}, checklist))
    for spec in dialects["trading"].dictionary.messages.values():
        titles = [found.title for found in look_up(spec.name, {"trading": dialects["trading"]}, None)]
        assert f"{spec.name} ({spec.type})" in titles
