"""The app: its themes, its first screen, and how it ends."""

import asyncio
import traceback
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from rich.text import Text
from textual import events
from textual.app import App, SystemCommand
from textual.screen import Screen
from textual.widgets import Input
from textual.worker import WorkerFailed

from protocols.errors import CertdeskError
from tui.garbage import collect_seldom
from tui.preferences import preferred_theme
from tui.screen import ActionScreen
from tui.shell import Opener, Shell
from tui.start.screen import StartScreen
from tui.theme import DARK, LIGHT, terminal_colours

_TYPING_SECONDS = 1.0


class Certdesk(Shell):
    """Starts on what `first` opens, or else on the start screen."""

    TITLE = "certdesk"
    CSS_PATH = "certdesk.tcss"

    def __init__(self, first: Opener | None = None) -> None:
        super().__init__(StartScreen)
        collect_seldom()
        self._first = first
        self.failure: CertdeskError | None = None
        """Why `first` could not be opened."""
        self.animation_level = "none"
        # Without their watchers, which would parse every stylesheet once more.
        self.set_reactive(App.ansi_theme_dark, terminal_colours(DARK))
        self.set_reactive(App.ansi_theme_light, terminal_colours(LIGHT))
        for theme in (DARK, LIGHT):
            self.register_theme(theme)
        self.theme = preferred_theme().name

    def get_theme_variable_defaults(self) -> dict[str, str]:
        return DARK.variables

    def refresh_css(self, animate: bool = True) -> None:
        if self.screen_stack:
            super().refresh_css(animate)
        else:  # the first screen parses the stylesheets anyway
            self.stylesheet.set_variables(self.get_css_variables())

    async def on_mount(self) -> None:
        try:
            await self.show(self._first)
        except CertdeskError as error:
            self.failure = error
            self.exit()

    async def on_event(self, event: events.Event) -> None:
        # A dialog takes Enter at once, ahead of letters that still wait in its field's queue.
        enter = isinstance(event, events.Key) and event.key == "enter" and not event.is_forwarded
        if enter and isinstance(self.focused, Input):
            typed = asyncio.Event()
            self.focused.call_later(typed.set)
            with suppress(TimeoutError):
                await asyncio.wait_for(typed.wait(), _TYPING_SECONDS)
        await super().on_event(event)

    def _fatal_error(self) -> None:
        # Textual's own traceback prints local variables, and a password may be among them.
        error = self._exception.error if isinstance(self._exception, WorkerFailed) else self._exception
        advice = "The run is kept. Reopen it with: certdesk open --run last"
        self.panic(Text(f"{''.join(traceback.format_exception(error))}\n{advice}"))

    def get_system_commands(self, screen: Screen[Any]) -> Iterable[SystemCommand]:
        return screen.commands() if isinstance(screen, ActionScreen) else ()

    async def action_quit(self) -> None:
        screen = next((each for each in self.screen_stack if isinstance(each, ActionScreen)), None)
        if screen:
            screen.perform(screen.quit)
        else:
            self.exit()

    def action_help_quit(self) -> None:
        """Ctrl+C quits, as it does elsewhere in a terminal."""
        self.call_next(self.action_quit)


def run_app(first: Opener | None = None) -> int:
    app = Certdesk(first)
    app.run()
    if app.failure:
        raise app.failure
    return app.return_code or 0
