"""What full screens share: their actions as keys, buttons and palette commands, and the compact layout."""

import asyncio
import inspect
from collections.abc import Callable
from functools import cached_property, partial
from typing import ClassVar, TypeVar

from textual import events, getters
from textual.binding import Binding, BindingType
from textual.screen import Screen

from protocols.errors import CertdeskError
from protocols.util.text import visible
from tui.actions import KEYS, Action, Bar
from tui.dialogs.finder import Finder
from tui.dialogs.help import Help
from tui.dialogs.prompts import Dialog
from tui.preferences import remember_theme
from tui.shell import Shell
from tui.theme import DARK, LIGHT, MUTED, OUT, fitted, line
from tui.widgets.bars import Buttons, Chip, Line

Answer = TypeVar("Answer")
_ROOMY = (110, 30)


class ActionScreen(Screen[None]):
    """A subclass lists what the user can do on it in `own_actions`."""

    # What a key does depends on the state of the run, so each is bound once and `check_action` enables it.
    BINDINGS: ClassVar[list[BindingType]] = [Binding(key, f"press({key!r})", show=False) for key in KEYS]
    app = getters.app(Shell)

    def __init__(self, greeting: str = "") -> None:
        """`greeting` is a warning to show once the screen is up."""
        super().__init__()
        self.key_bar = Buttons(partial(self.chips, "keys"), "keys", keep_last=2)
        self._greeting = greeting
        self._lines: list[Line] = []
        self._dialogs_due = 0

    def on_mount(self) -> None:
        self._lines = list(self.query(Line))
        if self._greeting:
            self.tell(self._greeting, problem=True)

    def on_resize(self, event: events.Resize) -> None:
        self.set_class(event.size.width < _ROOMY[0] or event.size.height < _ROOMY[1], "-compact")

    def redraw(self) -> None:
        for each in self._lines:
            each.redraw()

    def own_actions(self) -> list[Action]:
        """In the order of the help and the buttons. Of two with one key, the first that is available acts."""
        return []

    @cached_property
    def actions(self) -> list[Action]:
        app = partial(Action, group="The app")
        return [
            *self.own_actions(),
            app("Light or dark", self._switch_theme, "T", "Switch the theme."),
            app(
                "Commands",
                self._choose_command,
                "colon",
                "Search everything that can be done now. Also Ctrl+P.",
                bar="keys",
                other_key="ctrl+p",
            ),
            app("Help", self._show_help, "question_mark", "The keys, and what the marks mean.", bar="keys"),
            app("Quit", self.quit, "q", "Log out and leave. The run is kept.", bar="keys"),
        ]

    def available_actions(self) -> list[Action]:
        return [action for action in self.actions if action.available()]

    def chips(self, bar: Bar) -> list[Chip]:
        chips = [
            Chip(action.shown_key, action.button, partial(self.perform, action.run))
            for action in self.actions
            if action.bar == bar and action.available()
        ]
        return sorted(
            (chip for chip in chips if chip.label), key=lambda chip: chip.key not in ("Enter", "Esc")
        )

    async def _choose_command(self) -> None:
        offered = [action for action in self.available_actions() if action.key != "colon"]
        rows = [
            line(
                (f"{fitted(each.title, 24)}", "bold"),
                (f"{each.shown_key:>5}  ", f"bold {OUT}"),
                (each.help, MUTED),
            )
            for each in offered
        ]
        place = await self.ask(Finder("Commands", rows, placeholder="Search for commands"))
        if isinstance(place, int) and offered[place].available():
            self.perform(offered[place].run)

    def _on_the_key(self, key: object) -> Action | None:
        return next(
            (
                action
                for action in self.actions
                if key in (action.key, action.other_key) and action.available()
            ),
            None,
        )

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "press" or self._on_the_key(parameters[0]) is not None

    def action_press(self, key: str) -> None:
        if action := self._on_the_key(key):
            self.perform(action.run, by_key=True)

    def perform(self, run: Callable[[], object], group: str = "actions", *, by_key: bool = False) -> None:
        """Call `run` in a worker, so that it may await dialogs. A CertdeskError becomes a toast."""

        async def guarded() -> None:
            if by_key and (self._dialogs_due or not self.is_active):
                return  # the key came hard on one that opened a dialog or left the screen
            try:
                if inspect.isawaitable(outcome := run()):
                    await outcome
            except CertdeskError as error:
                self.tell(str(error), problem=True)
            if self.is_attached:
                self.redraw()

        # On the app, so that an action may close the screen that it came from.
        self.app.run_worker(guarded(), group=group)

    async def ask(self, dialog: Screen[Answer]) -> Answer | None:
        """Show a dialog and wait for its answer, from any task."""
        answer: asyncio.Future[Answer | None] = asyncio.get_running_loop().create_future()

        def answered(given: Answer | None) -> None:
            if not answer.done():
                answer.set_result(given)

        def show() -> None:
            self._dialogs_due -= 1
            self.app.push_screen(dialog, answered)

        self._dialogs_due += 1
        self.app.call_next(show)
        return await answer

    def tell(self, text: str, *, problem: bool = False) -> None:
        self.app.notify(
            visible(text),
            severity="error" if problem else "information",
            timeout=10 if problem else 4,
            markup=False,
        )

    def note_error(self, error: BaseException) -> None:
        """Called before the screen is rebuilt because of `error`."""

    async def may_leave(self) -> bool:
        """False keeps the user here. A dialog with unsaved changes asks first."""
        for dialog in self.app.screen_stack:
            if isinstance(dialog, Dialog) and not await dialog.may_close():
                return False
        return True

    async def quit(self) -> None:
        if await self.may_leave():
            self.app.exit()

    async def to_start_screen(self) -> None:
        if await self.may_leave():
            await self.app.show()

    def _show_help(self) -> None:
        in_use = {action.group for action in self.available_actions()}
        self.app.push_screen(Help([action for action in self.actions if action.group in in_use]))

    def _switch_theme(self) -> None:
        theme = LIGHT if self.app.current_theme.dark else DARK
        self.app.theme = theme.name
        remember_theme(theme)
