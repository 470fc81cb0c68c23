"""An error in a screen: where it is stored, and what shows if the screen cannot be rebuilt."""

import traceback
from contextlib import suppress
from datetime import UTC, datetime
from functools import partial
from pathlib import Path

from rich.text import Text
from textual.app import ComposeResult
from textual.widgets import Static

from checklists.paths import data_folder
from checklists.private_files import private_file, private_folder
from tui.actions import Action
from tui.dialogs.prompts import Confirm
from tui.screen import ActionScreen
from tui.theme import BAD, line

_LONGEST_LOG = 1_000_000


def error_log() -> Path:
    return data_folder() / "errors.log"


def where_it_failed(error: BaseException) -> str:
    """The error's type and stack. Its text and its variables are left out, since they may hold a password."""
    return f"{''.join(traceback.format_tb(error.__traceback__))}{type(error).__name__}\n"


def log_error(error: BaseException) -> None:
    with suppress(OSError):  # on a full disk the tester is still told
        path = private_file(private_folder(data_folder()) / error_log().name)
        with path.open("a" if path.stat().st_size < _LONGEST_LOG else "w", encoding="utf-8") as log:
            log.write(f"{datetime.now(UTC):%Y-%m-%d %H:%M:%S} UTC\n{where_it_failed(error)}\n")


class ErrorScreen(ActionScreen):
    """It stands in for a screen that fails each time it is built. The run stays open behind it."""

    def compose(self) -> ComposeResult:
        lines = [
            line(("✗ This screen keeps failing.", f"bold {BAD}")),
            line("Any session is still logged on, and its messages are still being stored."),
            line(f"The details are in {error_log()}."),
        ]
        yield Static(Text("\n").join(lines), id="welcome")
        yield self.key_bar

    def own_actions(self) -> list[Action]:
        action = partial(Action, group="The app", bar="keys")
        return [
            action("Try again", self.app.rebuild, "enter", "Build the screen once more."),
            action("Start screen", self.to_start_screen, "b", "Log out and close this run."),
        ]

    async def may_leave(self) -> bool:
        question = "Any session is logged out, and open orders stay open. The run can be reopened."
        return bool(await self.ask(Confirm("Leave?", question, "Leave", key="y")))
