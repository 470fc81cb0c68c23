"""New counterparty: from a FIX version or a dictionary, and an address, to a desk that is ready to send."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import ClassVar

from textual.binding import Binding, BindingType

from checklists.api.check import Check
from checklists.cases.model import TRADING, Checklist
from checklists.catalog import load_checklist
from checklists.profile.form import ProfileForm, as_text, new_profile_path
from checklists.profile.model import Profile, load_profile
from checklists.profile.quickfix_cfg import import_session, read_sessions
from protocols.dictionary.counterparty import Counterparty, read_counterparty
from protocols.errors import BadInputError
from tui.check_lines import check_lines
from tui.dialogs.fields import Field, FieldsDialog
from tui.dialogs.forms import Page, ask_password, user_path
from tui.dialogs.prompts import AskFor, Pick
from tui.openers import new_run
from tui.screen import ActionScreen
from tui.start.spreadsheet import import_spreadsheet
from tui.theme import MUTED, fitted, line
from tui.widgets.bars import Chip

_VERSIONS = {"FIX 4.4": "fix44", "FIX 4.2": "fix42", "FIX 5.0 SP2": "fix50sp2"}
_GATEWAY = ("gateways", TRADING)
_SECOND_ADDRESS = ("scope", "second_address")
_ASKED: dict[str, tuple[str, ...]] = {
    "Address": (*_GATEWAY, "addresses"),
    "SenderCompID": (*_GATEWAY, "sender_comp_id"),
    "TargetCompID": (*_GATEWAY, "target_comp_id"),
    "Symbol": ("instruments", "main", "id"),
    "Reference price": ("instruments", "main", "reference"),
    "Tick": ("instruments", "main", "tick"),
    "Username": (*_GATEWAY, "username"),
    "TLS": (*_GATEWAY, "tls"),
}
"""The keys of the profile that a first order needs. The profile editor has the rest."""


def checklist_for(version: str) -> str:
    """The standard checklist whose order states are those of a version such as FIX.4.3."""
    return "fix50sp2" if version >= "FIX.5" else "fix44" if version >= "FIX.4.3" else "fix42"


class ConnectionDialog(FieldsDialog[bool]):
    """Answers True once the profile is saved."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("ctrl+o", "import", show=False)]

    def __init__(self, owner: ActionScreen, form: ProfileForm) -> None:
        self._owner, self._form = owner, form
        helps = {key.place: key.help for key in form.keys}
        helps[_ASKED["Username"]] += " With one, you are asked for the password."
        helps[_ASKED["TLS"]] += " Yes or no."
        self._profile_name = Field("Name", "What to call this counterparty. It names the profile.")
        self._asked = {
            place: Field(label, helps[place], form.texts[place]) for label, place in _ASKED.items()
        }
        fields = [*([] if form.path else [self._profile_name]), *self._asked.values()]
        prompt = f"Step 2 of 3. What {form.checklist.title} needs for a first order."
        super().__init__("New counterparty", prompt, "Next", fields)

    def chips(self) -> list[Chip]:
        enter, escape, *_ = super().chips()
        return [enter, escape, Chip("^o", "Import QuickFIX settings", self.action_import)]

    def _take_fields(self) -> None:
        self._form.texts |= {place: field.value for place, field in self._asked.items()}

    def action_accept(self) -> None:
        """Enter goes on to the next line that must be filled in, and from the last one to the check."""
        optional = [self._asked[_ASKED[label]] for label in ("Username", "TLS")]
        empty = (
            place for place, each in enumerate(self.fields) if not each.value.strip() and each not in optional
        )
        if (place := next(empty, None)) is None:
            super().action_accept()
        else:
            self.complain("This one is needed." if place == self.cursor else "")
            self.edit(place)

    def action_import(self) -> None:
        self._owner.perform(self._import)

    async def _import(self) -> None:
        prompt = "The path of the settings file."
        sessions = await self._owner.ask(
            AskFor("Import from QuickFIX", prompt, lambda text: read_sessions(user_path(text)))
        )
        if not sessions:
            return
        place = (
            await self._owner.ask(Pick("Which session?", [line(str(each)) for each in sessions]))
            if sessions[1:]
            else 0
        )
        if place is None or not self.is_attached:
            return
        self._take_fields()
        dictionary = self._form.texts[key := (*_GATEWAY, "dictionary")]
        remarks = import_session(self._form, TRADING, sessions[place])
        self._form.texts[key] = dictionary or self._form.texts[key]
        for asked, field in self._asked.items():
            field.value = self._form.texts[asked]
        self.edit(self.cursor)
        if remarks:
            self._owner.tell(" ".join(remarks))

    def answer(self) -> bool:
        self._take_fields()
        form = self._form
        try:
            path = form.path or new_profile_path(self._profile_name.value.strip())
        except BadInputError:
            self.edit(0)
            raise
        for place, problem in form.problems().items():
            if field := self._asked.get(place):
                self.edit(self.fields.index(field))
            raise BadInputError(f"{field.label if field else '.'.join(place)}: {problem}".removeprefix(": "))
        form.texts[("counterparty",)] = form.texts[("counterparty",)] or path.stem
        if _SECOND_ADDRESS in form.texts:
            form.texts[_SECOND_ADDRESS] = "" if "," in form.texts[_ASKED["Address"]] else "no"
        form.save(path)
        return True


def _read_dictionary(text: str) -> tuple[list[Path], Counterparty]:
    """One path, or two with a comma between. A comma may also be part of one path."""
    whole = user_path(text)
    paths = (
        [whole] if whole.is_file() else [user_path(part.strip()) for part in text.split(",") if part.strip()]
    )
    return paths, read_counterparty(paths)


async def _ask_version(screen: ActionScreen) -> tuple[str, Sequence[Path]] | None:
    """The standard checklist's id, and the counterparty's own dictionary if it has one."""
    options = [
        line((fitted("Their own dictionary", 22), "bold"), ("QuickFIX XML or FIX Orchestra", MUTED)),
        *(line((fitted(name, 22), "bold"), ("The standard, as it is", MUTED)) for name in _VERSIONS),
    ]
    while (
        place := await screen.ask(Pick("New counterparty", options, "Step 1 of 3. Which FIX do they speak?"))
    ) is not None:
        if place:
            return list(_VERSIONS.values())[place - 1], []
        prompt = (
            "The path of the file. For a transport and an application file, give both with a comma between."
        )
        if given := await screen.ask(AskFor("Their dictionary", prompt, _read_dictionary, "Next")):
            paths, (definition, _) = given  # the check lists what was mended
            return checklist_for(definition["version"]), paths
    return None


class CheckPage(Page):
    """The connection check, and where to go from it. `choice` is the key that closed it."""

    def __init__(self, owner: ActionScreen, checklist: Checklist, profile: Profile) -> None:
        self.choice = ""
        lines = check_lines(Check(checklist, profile), partial(ask_password, owner))
        ways = {"c": "Checklist", "s": "Their test script", "e": "Edit"}
        chips = [Chip(key, label, partial(self._choose, key)) for key, label in ways.items()]
        super().__init__(owner, "New counterparty. Step 3 of 3: the connection", lines, chips)

    def chips(self) -> list[Chip]:
        return [
            Chip("Enter", "Free desk", self.action_accept),
            *super().chips()[1:],
            Chip("Esc", "Close", self.action_cancel),
        ]

    def action_accept(self) -> None:
        self._choose("enter")

    def _choose(self, key: str) -> None:
        self.choice = key
        self.dismiss(None)


async def new_counterparty(screen: ActionScreen) -> None:
    if (chosen := await _ask_version(screen)) is None:
        return
    checklist = load_checklist(chosen[0])
    form = ProfileForm(checklist)
    form.texts[(*_GATEWAY, "dictionary")] = as_text([str(path) for path in chosen[1]])
    while await screen.ask(ConnectionDialog(screen, form)):
        profile = load_profile(str(form.path), checklist)
        await screen.ask(page := CheckPage(screen, checklist, profile))
        await page.finished()
        if page.choice == "e":
            continue
        if page.choice == "s":
            if script := await import_spreadsheet(screen, checklist, profile):
                await screen.app.show(new_run(script, load_profile(str(form.path), script)))
                return
        elif page.choice:
            await screen.app.show(new_run(checklist, profile, cases=None if page.choice == "c" else []))
            return
        screen.tell(
            f"The profile {profile.path and profile.path.stem} is saved. p on {checklist.title} opens it."
        )
        return
