"""Importing a counterparty's test script from a spreadsheet."""

from checklists.cases.model import Checklist
from checklists.catalog import load_checklist
from checklists.profile.model import Profile
from checklists.script.importer import import_script
from protocols.util.text import counted
from tui.dialogs.forms import user_path
from tui.dialogs.prompts import AskFor
from tui.openers import new_run
from tui.screen import ActionScreen


async def import_spreadsheet(
    screen: ActionScreen, base: Checklist, profile: Profile | None
) -> Checklist | None:
    prompt = "The path of an XLSX or CSV file, with a row for each test: its id, action and expected result."
    dialog = AskFor(
        "Their test script", prompt, lambda text: import_script(user_path(text), base, profile), "Import"
    )
    if (imported := await screen.ask(dialog)) is None:
        return None
    cases, by_hand = len(imported.checklist.cases), len(imported.by_hand)
    screen.tell(
        f"Imported {counted(cases, 'case')} as {imported.checklist.id}; {by_hand} to be done by hand."
    )
    return imported.checklist


async def rehearse_spreadsheet(screen: ActionScreen, base_id: str) -> None:
    if checklist := await import_spreadsheet(screen, load_checklist(base_id), None):
        await screen.app.show(new_run(checklist))
