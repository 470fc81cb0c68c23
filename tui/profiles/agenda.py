"""The agenda for the exchange's staff, as a page to copy or save."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path

from checklists.cases.model import Case, Checklist
from checklists.preflight.agenda import agenda
from checklists.profile.model import Profile
from protocols.errors import BadInputError
from protocols.util.config_files import write_whole
from tui.dialogs.forms import Page, user_path
from tui.dialogs.prompts import AskFor
from tui.screen import ActionScreen
from tui.theme import line
from tui.widgets.bars import Chip


def show_agenda(
    screen: ActionScreen,
    checklist: Checklist,
    profile: Profile | None,
    cases: Sequence[Case],
    skipped: Mapping[str, str] | None = None,
) -> None:
    text = agenda(checklist, profile, cases, skipped=skipped or {})

    def copy() -> None:
        screen.app.copy_to_clipboard(text)
        screen.tell("Copied the agenda.")

    def write(name: str) -> Path:
        if (path := user_path(name)).exists():
            raise BadInputError("That file exists. Choose another name.")
        write_whole(path, text)
        return path

    async def save() -> None:
        if path := await screen.ask(
            AskFor("Save the agenda", "", write, "Save", f"agenda-{checklist.id}.txt")
        ):
            screen.tell(f"Saved {path}")

    lines = [(0, line((row, "" if row.startswith(" ") else "bold"))) for row in text.splitlines()]
    extra = [Chip("c", "Copy", copy), Chip("s", "Save", partial(screen.perform, save))]
    screen.app.push_screen(Page(screen, "Agenda for the staff", lines, extra))
