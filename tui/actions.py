"""Everything that a user can do. One entry gives a key, a palette command, a line of help and a button.

Each module in _FEATURES lists its own in ACTIONS, and may define the hooks that `Hook` names.
"""

import importlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from types import ModuleType
from typing import Any, Literal, TypeAlias

_FEATURES = (
    "watch.actions",
    "desk.step_actions",
    "explore.actions",
    "explore.session_actions",
    "desk.evidence_actions",
    "training.explain_actions",
    "seat.actions",
    "desk.pane_actions",
    "profiles.actions",
    "desk.session_actions",
    "start.report_actions",
    "desk.inspect_actions",
    "training.drill_actions",
    "training.tour_actions",
    "desk.load_tab",
    "desk.guards",
    "start.actions",
)

Hook: TypeAlias = Literal["opened", "may_fire", "may_leave", "panes"]
"""`opened(screen)` runs once a screen shows. `await may_fire(screen)` and `await may_leave(screen)` stop
a step or a quit by returning False. `panes(recording)` gives more tabs for the blotters' pane, by name."""

_KEY_NAMES = {"slash": "/", "question_mark": "?", "number_sign": "#", "escape": "Esc"}


@dataclass(frozen=True)
class Action:
    title: str
    run: Callable[[Any], object]
    """Gets the screen. It may be a coroutine function, and await dialogs. A CertdeskError becomes a toast."""
    key: str = ""
    """As Textual names it, such as `n`, `N`, `slash` or `ctrl+x`."""
    help: str = ""
    place: str = "desk"
    """The screens that offer it, with spaces between: `start`, `desk`, `traffic` or `everywhere`."""
    group: str = "More"
    """The heading that it has in the help."""
    available: Callable[[Any], object] = lambda screen: True
    bar: Literal["", "keys", "case"] = ""
    """Where it has a button: in the bar at the foot of the screen, or under the steps of the case."""
    label: Callable[[Any], str] | None = None
    """The button's words, where they are not the title. With none, there is no button for now."""

    @property
    def shown_key(self) -> str:
        if self.key.startswith("ctrl+"):
            return f"^{self.key[5:]}"
        return self.key if len(self.key) == 1 else _KEY_NAMES.get(self.key, self.key.capitalize())


@cache
def _modules() -> list[ModuleType]:
    modules = [importlib.import_module(f"tui.{name}") for name in _FEATURES]
    return sorted(modules, key=lambda module: getattr(module, "ORDER", 50))


@cache
def actions(*places: str) -> list[Action]:
    found = (action for module in _modules() for action in getattr(module, "ACTIONS", ()))
    return [action for action in found if {*places, "everywhere"} & set(action.place.split())]


def hooks(name: Hook) -> list[Callable[[Any], Any]]:
    return [getattr(module, name) for module in _modules() if hasattr(module, name)]
