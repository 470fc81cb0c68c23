"""The start screen, help, the palette, the report dialog, and `certdesk open`."""

import asyncio
import re
import sqlite3
import threading
from contextlib import closing
from pathlib import Path
from unittest.mock import Mock

import pytest

from checklists.api.desk import open_desk
from checklists.api.host import HostOptions, open_host
from checklists.catalog import load_checklist
from checklists.journal.store import run_paths
from simulator.exchange import start_exchange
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
        await user.sees("A damaged run")


async def test_what_can_be_read_of_a_damaged_run_opens_from_the_start_screen():
    async with open_desk(load_checklist("lse-native"), attended=False) as desk:
        await desk.run_case("MIT-117")
        desk.note("MIT-117", "This will not survive.")
    with closing(sqlite3.connect(run_paths()[0])) as database, database:
        database.execute("UPDATE events SET data = '{' WHERE kind = 'note'")
    async with running(size=SMALL) as user:
        await user.click("damaged", times=2)
        await user.sees("Salvage it")
        await user.press("enter")
        await user.sees("✓ 1 passed", "could be read")


async def test_the_start_screen_offers_a_lively_rehearsal(monkeypatch):
    started = Mock(wraps=start_exchange)
    monkeypatch.setattr("checklists.api.desk.start_exchange", started)
    async with running(size=SMALL) as user:
        await user.click("l Lively market")
        await user.sees("REHEARSAL")
    assert started.call_args.kwargs["lively"]


async def test_the_start_screen_lists_a_hosted_client():
    async with open_host(load_checklist("fix44"), [], HostOptions()) as host:
        host.clients[0].runner.note("", "Booked.")
    async with running(size=SMALL) as user:
        await user.sees("hosted", host.clients[0].name)


@pytest.mark.parametrize(("label", "suffix", "start"), [("PDF", "pdf", b"%PDF"), ("Bundle", "zip", b"PK")])
async def test_the_report_dialog_saves_the_hand_in(label, suffix, start, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    async with rehearsing("lse-gtp", SMALL) as user:
        await user.press("r")
        await user.click(f"{label}  ")
        await user.press("enter")
        await user.sees("Saved")
    assert next(tmp_path.glob(f"*.{suffix}")).read_bytes().startswith(start)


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
    pages = (Path(__file__).parents[2] / "docs" / name for name in ("guide.md", "certification-day.md"))
    guide = "".join(page.read_text(encoding="utf-8") for page in pages)
    groups = ("Steps", "Evidence", "The app", "Off the script", "The day")
    async with rehearsing("lse-fix", SMALL) as user:
        keys = {action.shown_key for action in user.screen.actions if action.key and action.group in groups}
    assert keys - set(re.findall("`([^`]+)`", guide)) == set()


async def test_many_timers_leave_a_thread_for_other_work():
    """On Windows each timer holds one, and a look-up of the venue's address would wait behind them."""
    async with running(size=SMALL) as user:
        waiting = threading.Barrier(41)
        await asyncio.gather(*(asyncio.to_thread(waiting.wait, 20) for _ in range(waiting.parties)))
        await user.sees("Help")
