"""The line that offers the tour, the first time that the start screen shows."""

from contextlib import suppress

from textual.widgets import Static

from checklists.training.progress import changing_progress, read_progress
from protocols.errors import CertdeskError
from tui.screen import ActionScreen
from tui.theme import OUT, WARN, line


async def offer_tour(screen: ActionScreen) -> None:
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
    if not screen.key_bar.is_attached:  # the user has already moved on
        return
    await screen.mount(offer, before=screen.key_bar)
    with suppress(CertdeskError), changing_progress(problems.append) as progress:
        progress.tour_offered = True
