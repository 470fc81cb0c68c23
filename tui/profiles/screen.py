"""A checklist's stored profiles: open one, edit it, check it, or make another."""

from functools import partial
from pathlib import Path
from typing import NamedTuple

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.widgets import Static

from checklists.api.check import Check
from checklists.cases.model import Checklist
from checklists.cases.scope import in_scope, some
from checklists.preflight.readiness import gap_words, gaps
from checklists.profile.form import ProfileForm
from checklists.profile.model import Profile, load_profile, named_checklist, stored_profiles
from protocols.errors import BadInputError
from tui.check_lines import check_lines
from tui.dialogs.forms import OwnedDialog, Page, ask_password
from tui.dialogs.prompts import Choices
from tui.profiles.agenda import show_agenda
from tui.profiles.editor import ProfileEditor
from tui.screen import ActionScreen
from tui.theme import BAD, GOOD, IN, MUTED, WARN, fitted, line
from tui.widgets.bars import Buttons, Chip
from tui.widgets.rows import Rows


class _Stored(NamedTuple):
    path: Path
    profile: Profile | None
    problem: str = ""

    @property
    def row(self) -> Text:
        profile, name = self.profile, (fitted(self.path.stem, 23) + " ", "bold")
        if profile is None:
            return line(name, ("✗ cannot be used yet", BAD))
        kind = ("rehearsal   ", IN) if profile.rehearsal else ("real venue  ", f"bold {BAD}")
        first = next(iter(profile.gateways.values()), None)
        return line(name, kind, (f"{first.user} at {first.addresses[0]}" if first else "", MUTED))


def _stored(checklist: Checklist) -> list[_Stored]:
    """A file that cannot say which checklist it is for is shown under each."""
    found = []
    for path in stored_profiles():
        try:
            if not checklist.built_in or named_checklist(str(path)).lower() == checklist.id:
                found.append(_Stored(path, load_profile(str(path), checklist)))
        except BadInputError as error:
            if checklist.built_in or _is_for(path, checklist):
                found.append(_Stored(path, None, str(error).removeprefix(f"{path}: ")))
    return found


def _is_for(path: Path, checklist: Checklist) -> bool:
    try:
        return named_checklist(str(path)) == checklist.id
    except BadInputError:
        return True


class Profiles(OwnedDialog[Profile]):
    """Answers with the profile to start a run on."""

    DEFAULT_CSS = "Profiles #facts { height: 4; margin: 1 1 0 1; }"

    def __init__(self, owner: ActionScreen, checklist: Checklist) -> None:
        super().__init__(owner, f"Profiles · {checklist.title}", accept="Open")
        self._checklist, self._stored = checklist, list[_Stored]()
        self._choices, self._facts = Choices([]), Static(id="facts")
        self._choices.empty = "None yet."

    def body(self) -> ComposeResult:
        yield self._choices
        yield self._facts

    def on_mount(self) -> None:
        self._read()

    def _read(self, chosen: Path | None = None) -> None:
        self._stored = _stored(self._checklist)
        paths = [each.path for each in self._stored]
        self._choices.options = [each.row for each in self._stored]
        self._choices.styles.height = max(2, min(len(paths), 8))
        self._choices.set_count(len(paths))
        self._choices.point_at(paths.index(chosen) if chosen in paths else 0)
        self._describe()

    @property
    def _chosen(self) -> _Stored | None:
        return self._stored[self._choices.cursor] if self._stored else None

    def on_rows_chosen(self, chosen: Rows.Chosen) -> None:
        self._describe()
        if chosen.clicks > 1:
            self.action_accept()

    def _describe(self) -> None:
        chosen, checklist = self._chosen, self._checklist
        if chosen is None:
            words = "A profile holds a real venue's addresses, your ids there, and the instruments to trade."
            facts = line((words, MUTED))
        elif chosen.profile is None:
            facts = line((f"✗ {chosen.problem}", BAD))
        else:
            cases = in_scope(checklist, chosen.profile.scope)
            missing = [
                f"{gap_words(k)} ({some(v, 1)})" for k, v in gaps(checklist, chosen.profile, cases).items()
            ]
            state = (f"! {some(missing, 2)}.", WARN) if missing else ("✓ It gives all that they need.", GOOD)
            facts = line(f"{len(cases)} of {len(checklist.cases)} cases are in scope. ", state)
        self._facts.update(facts)
        self.query_one(Buttons).redraw()

    def chips(self) -> list[Chip]:
        chosen, (opening, closing) = self._chosen, super().chips()
        new = Chip("n" if chosen else "Enter", "New", partial(self.attempt, partial(self._edit, None)))
        if chosen is None:
            return [new, closing]
        edit = Chip("e", "Edit", partial(self.attempt, partial(self._edit, chosen.path)))
        if (profile := chosen.profile) is None:
            return [edit, new, closing]
        cases = partial(in_scope, self._checklist, profile.scope)
        check = Chip("c", "Check", partial(self.attempt, partial(self._check, profile)))
        agenda = Chip("A", "Agenda", lambda: show_agenda(self.owner, self._checklist, profile, cases()))
        return [opening, edit, check, agenda, new, closing]

    def on_key(self, event: events.Key) -> None:
        for chip in self.chips():
            if event.key == chip.key or (event.key, chip.label) == ("n", "New"):  # alone, it shows Enter
                chip.press()

    def action_accept(self) -> None:
        if (chosen := self._chosen) and chosen.profile:
            self.dismiss(chosen.profile)
        else:
            self.chips()[0].press()

    async def _edit(self, path: Path | None) -> None:
        form = ProfileForm(self._checklist, path)
        await self.owner.ask(ProfileEditor(self.owner, form))
        if self.is_attached:  # an Esc may have come in with the key that opened the editor
            self._read(form.path)

    async def _check(self, profile: Profile) -> None:
        lines = check_lines(Check(self._checklist, profile), partial(ask_password, self.owner))
        page = Page(self.owner, f"Check {profile.path.stem if profile.path else ''}", lines)
        await self.owner.ask(page)
        await page.finished()
