"""Starting a run on a profile that the user picks, or first makes."""

from checklists.catalog import load_checklist
from tui.openers import new_run
from tui.profiles.screen import Profiles
from tui.screen import ActionScreen


async def open_with_profile(screen: ActionScreen, checklist_id: str, *, free_desk: bool = False) -> None:
    checklist = load_checklist(checklist_id)
    if profile := await screen.ask(Profiles(screen, checklist)):
        await screen.app.show(new_run(checklist, profile, cases=[] if free_desk else None))
