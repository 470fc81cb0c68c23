"""Finding one's way among the panes."""

from functools import partial
from typing import TYPE_CHECKING

from tui.actions import Action

if TYPE_CHECKING:
    from tui.desk.screen import DeskScreen

ORDER = 30
_PANES = ("Messages", "Detail", "Orders", "Quotes", "Trades", "Feed or load")


def _zoom(screen: "DeskScreen") -> None:
    if screen.has_class("-zoomed"):
        screen.unzoom()
    else:
        screen.add_class("-zoomed")
        screen.traffic.open_pane("detail")
        screen.traffic.open_pane("messages")


def _back(screen: "DeskScreen") -> None:
    if not screen.traffic.clear():
        screen.unzoom()


def _open_pane(place: int, screen: "DeskScreen") -> None:
    screen.traffic.open_pane(screen.traffic.panes[place])


def _has_pane(place: int, screen: "DeskScreen") -> bool:
    return place < len(screen.traffic.panes)


async def _find_case(screen: "DeskScreen") -> None:
    from protocols.errors import BadInputError
    from tui.dialogs.prompts import Ask

    if wanted := await screen.ask(Ask("Go to a case", "Part of its id or title.", "Go")):
        cases = [case.info for case in screen.recorder.standing.cases.values()]
        found = [info for info in cases if wanted.lower() in f"{info.id} {info.title}".lower()]
        if not found:
            raise BadInputError(f"No case has {wanted} in its id or title.")
        screen.unzoom()
        screen.go_to(min(found, key=lambda info: not info.id.lower().endswith(wanted.lower())).id)


_look = partial(Action, place="traffic", group="Traffic")
ACTIONS = [
    _look(
        "Back",
        _back,
        "escape",
        "Drop the filter, follow the newest message, and return to the case in hand.",
        bar="keys",
        label=lambda screen: "Back" if screen.has_class("-zoomed") else "",
    ),
    _look(
        "Filter",
        lambda screen: screen.traffic.start_filter(),
        "slash",
        "By words, an id, Field=Value or gateway=name. A minus leaves out.",
        bar="keys",
    ),
    _look(
        "Zoom",
        _zoom,
        "z",
        "Give the whole window to the traffic, or give it back.",
        bar="keys",
        label=lambda screen: "" if screen.has_class("-zoomed") else "Zoom",
    ),
    _look(
        "Heartbeats",
        lambda screen: screen.traffic.toggle_heartbeats(),
        "h",
        "Hide or show heartbeats.",
        bar="keys",
    ),
    *(
        _look(
            name,
            partial(_open_pane, place),
            str(place + 1),
            "Go to the pane with this number.",
            available=partial(_has_pane, place),
        )
        for place, name in enumerate(_PANES)
    ),
    Action("Go to a case", _find_case, "f", "Find a case by its id or title.", group="The app"),
]
