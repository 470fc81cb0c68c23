"""One thing that a user can do. It gives a key, a palette command, a line of help and a button."""

import string
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

Bar: TypeAlias = Literal["", "keys", "case"]
"""Where a button goes: nowhere, in the bar at the foot of the screen, or under the steps of the case."""

_KEY_NAMES = {
    "enter": "Enter",
    "escape": "Esc",
    "slash": "/",
    "question_mark": "?",
    "number_sign": "#",
    "equals_sign": "=",
    "colon": ":",
    "ctrl+p": "^p",
}
KEYS = (*string.ascii_letters, *string.digits, *_KEY_NAMES)
"""The keys that an action may have, as Textual names them."""


@dataclass(frozen=True)
class Action:
    title: str
    run: Callable[[], object]
    """It may be a coroutine function, and await dialogs. A CertdeskError becomes a toast."""
    key: str = ""
    """Actions that are never available together may share a key."""
    help: str = ""
    group: str = "More"
    """The heading that it has in the help."""
    available: Callable[[], object] = lambda: True
    bar: Bar = ""
    label: Callable[[], str] | None = None
    """The button's words, where they are not the title. While they are empty there is no button."""
    other_key: str = ""
    """A second key, which no button shows."""

    def __post_init__(self) -> None:
        if not {self.key, self.other_key} <= {"", *KEYS}:
            raise ValueError(f"No screen binds the key of {self.title}.")

    @property
    def shown_key(self) -> str:
        return _KEY_NAMES.get(self.key, self.key)

    @property
    def button(self) -> str:
        return self.label() if self.label else self.title


def only_when(condition: Callable[[], object], actions: Iterable[Action]) -> list[Action]:
    def restricted(action: Action) -> Action:
        return replace(action, available=lambda: condition() and action.available())

    return [restricted(action) for action in actions]
