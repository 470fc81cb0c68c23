"""The tour: offered in one line on the first start screen, and on its key ever after."""

from contextlib import suppress
from typing import TYPE_CHECKING

from protocols.errors import CertdeskError
from tui.actions import Action
from tui.theme import OUT, WARN, line

if TYPE_CHECKING:
    from tui.screen import ActionScreen

ORDER = 40


async def opened(screen: "ActionScreen") -> None:
    if screen.place != "start":
        return
    from textual.widgets import Static

    from checklists.training.progress import changing_progress, read_progress

    problems: list[str] = []
    if read_progress(problems.append).tour_offered or problems:
        return
    words = line(
        ("New here? ", f"bold {WARN}"),
        "Press ",
        ("u", f"bold {OUT}"),
        " for a short tour, from logon to report.",
    )
    offer = Static(words)
    offer.styles.padding = (0, 2)
    await screen.mount(offer, before=screen.key_bar)
    with suppress(CertdeskError), changing_progress(problems.append) as progress:
        progress.tour_offered = True


async def _begin(screen: "ActionScreen") -> None:
    from tui.training.tour import tour

    await screen.certdesk.show(tour)


ACTIONS = [
    Action("Tour", _begin, "u", "A few minutes, from logon to report.", "start", "Training", bar="keys"),
    Action(
        "End the tour",
        lambda screen: screen.certdesk.show(),
        "u",
        "Go to the start screen.",
        "tour",
        "Training",
    ),
]
