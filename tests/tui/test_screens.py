"""The start screen, help, the palette, the report dialog, and `certdesk open`."""

import re
from pathlib import Path

import pytest

from tests.support.piloting import SMALL, rehearsing, running
from tests.support.runs import CHECKLISTS
from tui.cli.dispatch import main


async def test_the_start_screen_lists_everything_and_survives_bad_files(home):
    (home / "runs").mkdir(parents=True)
    (home / "runs" / "20260101-000000-x.sqlite").write_text("not a database")
    (home / "checklists").mkdir()
    (home / "checklists" / "bad.yaml").write_text("id: [")
    async with running() as user:
        await user.sees(*CHECKLISTS, "bad.yaml", "damaged")
        await user.click("20260101", times=2)
        await user.sees("Cannot open")


@pytest.mark.parametrize("checklist", CHECKLISTS)
async def test_every_checklist_fits_the_smallest_window(checklist):
    async with rehearsing(checklist, SMALL) as user:
        await user.sees("REHEARSAL", " Enter ", "Messages", "q Quit")
        assert "".join(user.lines()[:2]).count("○") == len(user.desk.connections)


async def test_help_palette_theme_and_quit():
    async with rehearsing("lse-fix", SMALL) as user:
        await user.click("? Help")
        await user.sees("Next step")
        await user.press("escape", "ctrl+p")
        await user.sees("Search for commands")
        await user.paste("light or")
        await user.sees("Switch the theme")
        await user.press("enter")
        await user.until(lambda: not user.app.current_theme.dark)
        await user.press("q")
        await user.until(lambda: user.app.return_code == 0)


async def test_blocks_fold_and_nothing_is_sent_while_the_step_is_out_of_sight():
    async with rehearsing("lse-fix", SMALL) as user:
        await user.press("left")
        await user.sees("▸ Orders", "MIT-118")
        await user.press("z")
        await user.no_longer_sees("MIT-118")
        await user.press("enter")
        await user.sees("MIT-118")
        assert user.desk.recorder.journal.count == 0


async def test_the_report_dialog_refuses_a_missing_folder_and_asks_before_replacing(tmp_path):
    (tmp_path / "r.md").write_text("mine")
    async with rehearsing("lse-fix", SMALL) as user:
        await user.press("r", "ctrl+u")
        await user.paste(str(tmp_path / "no" / "r.html"))
        await user.press("enter")
        await user.sees("There is no folder")
        await user.press("ctrl+u")
        await user.paste(str(tmp_path))
        await user.press("enter")
        await user.sees("That is a folder")
        await user.press("ctrl+u")
        await user.paste(f'"{tmp_path / "r.html"}"')  # as Windows copies a path
        await user.press("down", "enter")
        await user.sees("That file exists")
        assert (tmp_path / "r.md").read_text() == "mine"
        await user.press("enter")
        await user.sees("Saved")
    assert "MIT-100" in (tmp_path / "r.md").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["lse-fx"], "Did you mean lse-fix"),
        (["lse-fix", "--profile", "nobody"], "no profile nobody"),
        (["--run", "last"], "no runs yet"),
        (["lse-fix"], "needs a terminal"),
    ],
)
def test_open_refuses_bad_input_before_taking_the_terminal(arguments, words, capsys):
    assert main(["open", *arguments]) == 2
    assert words in capsys.readouterr().err


async def test_the_guide_has_every_key_of_the_checklist_screen():
    guide = (Path(__file__).parents[2] / "docs" / "guide.md").read_text(encoding="utf-8")
    groups = ("Steps", "Evidence", "The app")
    async with rehearsing("lse-fix", SMALL) as user:
        keys = {action.shown_key for action in user.screen.actions if action.key and action.group in groups}
    assert keys - set(re.findall("`([^`]+)`", guide)) == set()
