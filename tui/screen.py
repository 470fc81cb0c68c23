"""What full screens share: actions as keys, buttons and palette commands, and the compact layout."""

import asyncio
import inspect
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, ClassVar, TypeVar, cast

from textual import events
from textual.app import SystemCommand
from textual.binding import Binding, BindingType
from textual.screen import Screen

from protocols.errors import CertdeskError
from protocols.util.text import visible
from tui.actions import Action, Hook, actions, hooks
from tui.widgets.bars import Buttons, Chip, Line

if TYPE_CHECKING:
    from tui.app import Certdesk

Answer = TypeVar("Answer")
_ROOMY = (110, 30)
PAINT_SECONDS = 0.15
"""How long the start screen puts off work whose imports would hold up its first paint."""


def bindings(*places: str) -> list[BindingType]:
    keys = dict.fromkeys(action.key for action in actions(*places) if action.key)
    return [Binding(key, f"press({key!r})", show=False) for key in keys]


class ActionScreen(Screen[None]):
    """A subclass sets `place`, and `BINDINGS = bindings(place, *also)`."""

    place: ClassVar[str]
    also: ClassVar[tuple[str, ...]] = ()
    """Other places whose actions it offers."""

    def __init__(self) -> None:
        super().__init__()
        self.key_bar = Buttons(partial(self.chips, "keys"), "keys", keep_last=2)
        self.greeting = ""
        """A warning to show once the screen is up."""
        self._lines: list[Line] = []
        self._dialogs_due = 0

    @property
    def certdesk(self) -> "Certdesk":
        return cast("Certdesk", self.app)

    def on_mount(self) -> None:
        self._lines = list(self.query(Line))
        if self.greeting:
            self.tell(self.greeting, problem=True)
        if self.place == "start":
            self.set_timer(PAINT_SECONDS, self._opened)
        else:
            self._opened()

    def _opened(self) -> None:
        for hook in hooks("opened"):
            self.perform(Action("", hook))

    def on_resize(self, event: events.Resize) -> None:
        self.set_class(event.size.width < _ROOMY[0] or event.size.height < _ROOMY[1], "-compact")

    def redraw(self) -> None:
        for each in self._lines:
            each.redraw()

    def unzoom(self) -> None:
        self.remove_class("-zoomed")

    @property
    def all_actions(self) -> list[Action]:
        return actions(self.place, *self.also)

    def available_actions(self) -> list[Action]:
        return [action for action in self.all_actions if action.available(self)]

    def chips(self, bar: str) -> list[Chip]:
        chips = [
            Chip(
                action.shown_key,
                action.label(self) if action.label else action.title,
                partial(self.perform, action),
            )
            for action in self.all_actions
            if action.bar == bar and action.available(self)
        ]
        return sorted(
            (chip for chip in chips if chip.label), key=lambda chip: chip.key not in ("Enter", "Esc")
        )

    def commands(self) -> Iterator[SystemCommand]:
        for action in self.available_actions():
            key = f" Key: {action.shown_key}" if action.key else ""
            yield SystemCommand(action.title, action.help + key, partial(self.perform, action))

    def action_press(self, key: str) -> None:
        """Actions that are never available together may share a key."""
        keyed = (action for action in self.all_actions if action.key == key)
        if action := next((action for action in keyed if action.available(self)), None):
            self.perform(action, by_key=True)

    def perform(self, action: Action, group: str = "actions", *, by_key: bool = False) -> None:
        async def guarded() -> None:
            if by_key and (self._dialogs_due or not self.is_active):
                return  # the key came hard on one that opened a dialog or left the screen
            try:
                if inspect.isawaitable(outcome := action.run(self)):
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

    async def allowed(self, hook: Hook) -> bool:
        for check in hooks(hook):
            if not await check(self):
                return False
        return True

    def tell(self, text: str, *, problem: bool = False) -> None:
        self.app.notify(
            visible(text),
            severity="error" if problem else "information",
            timeout=10 if problem else 4,
            markup=False,
        )
