"""The profile editor: every key of a checklist's profile, checked as it is typed."""

from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.timer import Timer
from textual.widgets import Input, Static

from checklists.preflight.form_gaps import FormGaps
from checklists.profile.form import ProfileForm, as_text, new_profile_path
from checklists.profile.keys import Key, Place, Section
from checklists.profile.quickfix_cfg import fix_gateways, import_session, read_sessions
from protocols.errors import BadInputError
from protocols.util.text import visible
from tui.dialogs.forms import OwnedDialog, user_path
from tui.dialogs.prompts import AskFor, Pick
from tui.screen import ActionScreen
from tui.theme import BAD, GOOD, IN, MUTED, OUT, WARN, fitted, line
from tui.widgets.bars import Chip, Line
from tui.widgets.rows import Rows
from tui.widgets.text_box import TextBox

_NAME_CELLS = 24
_PAUSE_SECONDS = 0.3  # working out what the cases need takes too long to do at every key


class _Keys(Rows, can_focus=False):
    def __init__(self, form: ProfileForm) -> None:
        super().__init__()
        self._form = form
        self.items: list[Key | Section] = []
        self.problems: dict[Place, str] = {}
        self.gaps: dict[Place, str] = {}

    def row(self, index: int, width: int) -> Text:
        item = self.items[index]
        if isinstance(item, Section):
            return line((item.title, f"bold {IN}"), (f"  {'Optional. ' * item.optional}{item.help}", MUTED))
        text, problem, gap = (
            self._form.texts[item.place],
            self.problems.get(item.place),
            self.gaps.get(item.place),
        )
        mark = ("✗ ", BAD) if problem else ("! ", WARN) if gap else ("  ", "")
        value = (text, "bold") if text else (as_text(item.default), MUTED)
        remark = (
            (problem, BAD) if problem else (gap, WARN) if gap else (item.help if width > 100 else "", MUTED)
        )
        column = max(len(value[0]) + 2, 36 if width > 100 else 0) if value[0] or width > 100 else 0
        return line(mark, fitted(item.name, _NAME_CELLS - 2), (value[0].ljust(column), value[1]), remark)


class ProfileEditor(OwnedDialog[bool]):
    """Answers True once the profile is saved."""

    DEFAULT_CSS = """
    ProfileEditor Horizontal { height: 1; margin-top: 1; }
    ProfileEditor #name { width: 25; padding-left: 3; }
    ProfileEditor Input { width: 1fr; }
    ProfileEditor #about { height: 3; padding: 0 1 0 3; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up,shift+tab", "move(-1)", show=False),
        Binding("down,tab", "move(1)", show=False),
        Binding("pageup", "move(-10)", show=False, priority=True),
        Binding("pagedown", "move(10)", show=False, priority=True),
        Binding("ctrl+n", "next_problem", show=False),
        Binding("ctrl+o", "import", show=False),
        Binding("ctrl+s", "save", show=False),
    ]

    def __init__(self, owner: ActionScreen, form: ProfileForm) -> None:
        name = form.path.stem if form.path else "New profile"
        super().__init__(owner, f"{name} · {form.checklist.title}", size=(140, 60))
        self.form, self.key, self._gaps = form, form.keys[0], FormGaps(form)
        self._rows, self._input = _Keys(form), TextBox()
        self._label, self._about, self._status = Static(id="name"), Static(id="about"), Line(self._summary)
        self._pause: Timer | None = None
        try:
            self._importable = fix_gateways(form.checklist)
        except BadInputError:
            self._importable = []

    def body(self) -> ComposeResult:
        yield self._rows
        yield Horizontal(self._label, self._input)
        yield self._about
        yield self._status

    def chips(self) -> list[Chip]:
        return [
            Chip("^s", "Save", self.action_save),
            Chip("↑↓", "Move", lambda: self.action_move(1)),
            Chip("^n", "Next to do", self.action_next_problem),
            *([Chip("^o", "Import QuickFIX", self.action_import)] if self._importable else []),
            Chip("Esc", "Close", self.action_cancel),
        ]

    def on_mount(self) -> None:
        self._review_all()
        self._edit(self.key)

    def _review(self) -> None:
        rows, key = self._rows, self.key
        rows.items, rows.problems = [], self.form.problems()
        for each in self.form.shown_keys():
            rows.items += [each] if each.section in rows.items else [each.section, each]
        rows.set_count(len(rows.items))
        rows.point_at(rows.items.index(key))
        problem, gap = rows.problems.get(key.place), rows.gaps.get(key.place)
        remark = (f"✗ {problem} ", BAD) if problem else (f"! {gap} " if gap else "", WARN)
        hint = {"list": " Put commas between.", "switch": " Yes or no."}.get(key.kind, "")
        elsewhere = (f" ✗ {rows.problems[()]}" if () in rows.problems else "", BAD)
        self._about.update(line(remark, (key.help + hint, MUTED), elsewhere))
        self._status.redraw()

    def _review_all(self) -> None:
        self._rows.gaps = self._gaps.find()
        self._review()

    def _summary(self, width: int) -> Text:
        problems, gaps = len(self._rows.problems), len(self._rows.gaps.keys() - self._rows.problems.keys())
        return line(
            (f"   {fitted(self.key.section.title, _NAME_CELLS - 3)}", IN),
            (f" ✗ {problems} to mend " if problems else "", BAD),
            (f" ! {gaps} needed by cases " if gaps else "", WARN),
            ("" if problems or gaps else " ✓ Complete ", GOOD),
            (" Not saved yet" if self.form.modified else "", MUTED),
        )

    def _edit(self, key: Key) -> None:
        self.key, self._input.placeholder = key, visible(as_text(key.default))
        with self._input.prevent(Input.Changed):
            self._input.value = self.form.texts[key.place]
        self._input.select_all()
        self._label.update(line((key.name, f"bold {OUT}")))
        self._review()

    def _take_input(self) -> None:
        self.form.texts[self.key.place] = self._input.value

    def on_input_changed(self) -> None:
        self._take_input()
        self._review()
        if self._pause:
            self._pause.stop()
        self._pause = self.set_timer(_PAUSE_SECONDS, self._review_all)

    def on_rows_chosen(self, chosen: Rows.Chosen) -> None:
        self._edit(next(item for item in self._rows.items[chosen.index :] if isinstance(item, Key)))

    def action_move(self, rows: int) -> None:
        self._take_input()
        keys = self.form.shown_keys()
        self._edit(keys[max(0, min(keys.index(self.key) + rows, len(keys) - 1))])

    def action_accept(self) -> None:
        self.action_move(1)

    def action_next_problem(self) -> None:
        self._take_input()
        self._review_all()
        keys = self.form.shown_keys()
        after, wanting = keys.index(self.key) + 1, self._rows.problems | self._rows.gaps
        self._edit(next((key for key in keys[after:] + keys[:after] if key.place in wanting), self.key))

    def action_import(self) -> None:
        if self._importable:
            self.attempt(self._import)

    async def _import(self) -> None:
        prompt = "The path of the settings file. Its addresses, ids and TLS files are copied."
        sessions = await self.owner.ask(
            AskFor("Import from QuickFIX", prompt, lambda text: read_sessions(user_path(text)))
        )
        remarks = []
        while sessions:
            session, gateways = sessions.pop(0), self._importable
            options = [*(line(name) for name in gateways), line(("None of them", MUTED))]
            chosen = await self.owner.ask(Pick("Which gateway is this?", options, str(session)))
            if chosen is None:
                break
            remarks += import_session(self.form, gateways[chosen], session) if chosen < len(gateways) else []
        self._edit(self.key if self.key in self.form.shown_keys() else self.form.keys[0])
        self._review_all()
        if remarks:
            self.owner.tell(" ".join(dict.fromkeys(remarks)))

    def action_save(self) -> None:
        self.attempt(self._save)

    async def _save(self) -> None:
        self._take_input()
        naming = AskFor(
            "Name the profile", "Commands take this name after --profile.", new_profile_path, "Save"
        )
        if path := self.form.path or await self.owner.ask(naming):
            self.form.save(path)
            self.dismiss(True)

    def action_cancel(self) -> None:
        self.attempt(self._close)

    async def _close(self) -> None:
        if await self.may_close():
            self.dismiss(None)

    async def may_close(self) -> bool:
        self._take_input()
        options = [line("Save them"), line("Throw them away")]
        chosen = await self.owner.ask(Pick("There are changes", options)) if self.form.modified else 1
        if chosen == 0:
            await self._save()
        return chosen == 1
