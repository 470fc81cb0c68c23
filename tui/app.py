"""The app: its themes, its screens, and the life of the run that is open."""

import asyncio
import time
import traceback
from collections.abc import Awaitable, Callable, Iterable
from contextlib import AsyncExitStack, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from rich.text import Text
from textual import events
from textual.app import App, SystemCommand
from textual.screen import Screen
from textual.widgets import Input
from textual.worker import WorkerFailed, active_worker

from protocols.errors import CertdeskError
from tui.actions import Action
from tui.cli.dispatch import collect_again, collect_seldom
from tui.preferences import preferred_theme
from tui.screen import ActionScreen
from tui.theme import DARK, LIGHT, terminal_colours

if TYPE_CHECKING:
    from checklists.cases.model import Checklist
    from checklists.profile.model import Profile

Opener: TypeAlias = Callable[[AsyncExitStack], Awaitable[Screen[None]]]
"""Builds a screen. Whatever it puts on the stack is closed when the user leaves that screen."""

_PUT_BACK_SECONDS = 2.0
_TYPING_SECONDS = 1.0


def new_run(checklist: "Checklist", profile: "Profile | None" = None, **options: Any) -> Opener:
    """`options` are those of `open_desk`."""

    async def opener(stack: AsyncExitStack) -> Screen[None]:
        from checklists.api.desk import open_desk
        from tui.desk.screen import DeskScreen

        desk = await stack.enter_async_context(open_desk(checklist, profile, **options))

        @stack.push_async_callback
        async def put_back() -> None:
            # A simulator in another process outlives this run, and the next one assumes its usual states.
            moved = any(desk.states[name] != state.assumes for name, state in checklist.states.items())
            if moved and profile and desk.staff and desk.attempt and desk.attempt.finished:
                with suppress(CertdeskError, TimeoutError):
                    await asyncio.wait_for(desk.put_back(), _PUT_BACK_SECONDS)

        if not desk.recorder.journal.header.cases:
            from tui.explore.screen import ExploreScreen

            return ExploreScreen(desk.recorder, desk)
        return DeskScreen(desk.recorder, desk)

    return opener


def stored_run(path: Path, profile_name: str = "", **options: Any) -> Opener:
    """The run goes on if it can. Otherwise it opens read-only, and says why."""

    async def opener(stack: AsyncExitStack) -> Screen[None]:
        from checklists.catalog import load_checklist
        from checklists.journal.recorder import Recorder
        from checklists.journal.store import Journal
        from checklists.profile.model import load_profile
        from tui.desk.screen import DeskScreen

        with Journal.open(path) as journal:
            header, why = journal.header, ""
        if header.mode == "desk":
            try:
                checklist = load_checklist(header.checklist_file or header.checklist)
                name = profile_name or header.profile
                profile = load_profile(name, checklist) if name else None
                return await new_run(checklist, profile, run=path, **options)(stack)
            except CertdeskError as error:
                why = f"This run is read-only. {error}"
        screen = DeskScreen(Recorder(stack.enter_context(Journal.open(path)), time.time))
        screen.greeting = why
        return screen

    return opener


class Certdesk(App[None]):
    """Starts on what `first` opens, or else on the start screen."""

    TITLE = "certdesk"
    CSS_PATH = "certdesk.tcss"

    def __init__(self, first: Opener | None = None) -> None:
        super().__init__()
        collect_seldom()
        self._first = first
        self._held = AsyncExitStack()
        self._changing = asyncio.Lock()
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
            self.call_after_refresh(collect_again)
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

    async def on_unmount(self) -> None:
        # By now the terminal is the user's again, so a venue that is slow to log out holds nobody up.
        await self._held.aclose()

    async def show(self, opener: Opener | None = None) -> None:
        """Replace the screen, and close what the last one held. With no opener, go to the start screen."""
        if self._changing.locked():
            return
        async with self._changing, AsyncExitStack() as stack:
            if opener is None:
                from tui.start.screen import StartScreen

                screen: Screen[None] = StartScreen()
            else:
                screen = await opener(stack)
            while len(self.screen_stack) > 2:
                await self.pop_screen()
            # What is still under way, such as a logon, would go on to use a run that is closed.
            for worker in self.workers:
                if worker.node is self and worker is not active_worker.get(None):
                    worker.cancel()
            await (self.switch_screen(screen) if len(self.screen_stack) > 1 else self.push_screen(screen))
            last, self._held = self._held, stack.pop_all()
            await last.aclose()

    def _fatal_error(self) -> None:
        # Textual's own traceback prints local variables, and a password may be among them.
        error = self._exception.error if isinstance(self._exception, WorkerFailed) else self._exception
        advice = "The run is kept. Reopen it with: certdesk open --run last"
        self.panic(Text(f"{''.join(traceback.format_exception(error))}\n{advice}"))

    def get_system_commands(self, screen: Screen[Any]) -> Iterable[SystemCommand]:
        return screen.commands() if isinstance(screen, ActionScreen) else ()

    async def action_quit(self) -> None:
        screen = next((each for each in self.screen_stack if isinstance(each, ActionScreen)), None)

        async def leave(screen: ActionScreen) -> None:
            if await screen.allowed("may_leave"):
                self.exit()

        if screen:
            screen.perform(Action("Quit", leave))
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
