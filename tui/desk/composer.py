"""Composing a message in a form, with the bytes that it will be."""

from collections.abc import Callable, Collection
from typing import ClassVar

from rich.style import Style
from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.widgets import Static

from checklists.composer.field_paths import literal
from checklists.composer.manual_send import Form, Preview
from protocols.dialect import Dialect
from protocols.dictionary.model import FieldSpec
from protocols.errors import CertdeskError
from tui.dialogs.finder import MOVING, Finder
from tui.dialogs.prompts import Dialog
from tui.theme import BAD, GOOD, IN, MUTED, OUT, WARN, fitted, line
from tui.widgets.bars import Chip, Line
from tui.widgets.detail import RawRows
from tui.widgets.form import FormRows, Slot
from tui.widgets.rows import Rows
from tui.widgets.text_box import TextBox


def _meant(spec: FieldSpec, typed: str) -> str:
    """A meaning may be typed in any letter case, and cut short as long as only one starts so."""
    names = [code.name for code in spec.codes.values()]
    whole = [name for name in names if name.lower() == typed.lower()]
    begun = whole or [name for name in names if len(typed) > 1 and name.lower().startswith(typed.lower())]
    return begun[0] if len(begun) == 1 and typed not in spec.codes else typed


class Composer(Dialog[str]):
    """Changes `form` in place, and answers `send`, or `bytes` to go on with the raw message."""

    BINDINGS: ClassVar[list[BindingType]] = [
        *MOVING,
        Binding("left", "turn(-1)", show=False, priority=True),
        Binding("right", "turn(1)", show=False, priority=True),
        Binding("ctrl+n", "entry(True)", show=False, priority=True),
        Binding("ctrl+d", "entry(False)", show=False, priority=True),
        Binding("ctrl+l", "codes", show=False, priority=True),
        Binding("ctrl+t,ctrl+f", "find", show=False, priority=True),
        Binding("ctrl+s", "for_step", show=False, priority=True),
        Binding("ctrl+r", "bytes", show=False, priority=True),
    ]
    CSS = """
    Composer .dialog { width: 110; height: 100%; max-height: 44; padding: 0 1; }
    Composer Horizontal { height: 1; margin-top: 1; }
    Composer #name { width: 32; padding-left: 3; }
    Composer Input { width: 1fr; }
    Composer #about { height: 2; padding-left: 3; }
    Composer #verdict { height: auto; max-height: 2; padding-left: 1; }
    Composer .dialog RawRows { height: 20%; min-height: 3; max-height: 7; background: $background; }
    Composer .dialog Buttons { margin-top: 0; }
    """

    def __init__(
        self,
        dialect: Dialect,
        form: Form,
        preview: Callable[[Form], Preview],
        problem: str = "",
        *,
        at_price: bool = False,
        defining: Collection[str] | None = None,
        for_step: bool | None = None,
    ) -> None:
        """`defining` is given for a step's own message: the fields that the case asks for.

        With `for_step`, the user may say whether a message sent by hand is meant for the step in hand.
        """
        title = dialect.dictionary.message(form.message).spelling or form.message
        super().__init__(f"{title} to {form.gateway}", accept="Send")
        self._dialect, self._dictionary = dialect, dialect.dictionary
        self._form, self._preview = form, preview
        self.for_step, self._by_hand = for_step, defining is None
        self.rows, self.raw = (
            FormRows(dialect.dictionary, form.message, form.fields, defining or ()),
            RawRows(),
        )
        self._editing: tuple[Slot, str] | None = None
        self._refusal, self._at_price = problem, at_price
        self._input = TextBox()
        self._label, self._about, self._verdict = Static(id="name"), Static(id="about"), Static(id="verdict")

    def body(self) -> ComposeResult:
        yield self.rows
        yield Horizontal(self._label, self._input)
        yield self._about
        yield self._verdict
        yield self.raw

    def chips(self) -> list[Chip]:
        chips = [Chip("^t", "Find a field", self.action_find)]
        if self._by_hand:
            chips.append(Chip("^r", "Bytes", self.action_bytes))
        if self._spec.codes:
            chips.insert(0, Chip("^l", "Codes", self.action_codes))
        if self.rows.group:
            chips.insert(0, Chip("^n", "Add entry", lambda: self.action_entry(True)))
            chips.insert(1, Chip("^d", "Remove", lambda: self.action_entry(False)))
        if self.for_step is not None:
            chips.insert(
                0, Chip("^s", f"For the step: {'yes' if self.for_step else 'no'}", self.action_for_step)
            )
        return [*super().chips(), *chips]

    def on_mount(self) -> None:
        self.query_one(".dialog").border_subtitle = line(
            ("! ", WARN), ("required  ↑↓ choose a field, then type", MUTED)
        )
        self.rows.lay_out(self.rows.first_price if self._at_price else None)
        self._show_slot()
        if self._refusal:
            self.call_after_refresh(self.complain, self._refusal)

    @property
    def _spec(self) -> FieldSpec:
        return self._dictionary.field(self.rows.slot.name if self.rows.slot else "")

    def _take_input(self) -> bool:
        if self._editing is None or self._editing[1] == self._input.value:
            return False
        slot, typed = self._editing = self._editing[0], self._input.value
        spec = self._dictionary.field(slot.name)
        self.rows.put(slot, literal(typed) if spec.secret else _meant(spec, typed))
        return True

    def _show_slot(self) -> None:
        slot = self.rows.slot
        plain = slot if slot and not self.rows.is_group(slot) else None
        text = self.rows.value(plain) if plain else ""
        text = text.removeprefix("$") if self._spec.secret else text
        self._editing, self._input.password, self._input.value = (
            plain and (plain, text),
            self._spec.secret,
            text,
        )
        self._input.restrict = None if plain else ""
        self._input.placeholder = "not sent" if plain else "→ opens the group, ← closes it" if slot else ""
        self._input.select_all()
        self._label.update(line((self._dictionary.spelling(slot.name) if slot else "", f"bold {OUT}")))
        self._draw()

    def _draw(self) -> None:
        spec, slot = self._spec, self.rows.slot
        chosen = spec.wire_value(self.rows.value(slot)) if slot and spec.codes else None
        about = line(("← →", f"bold {OUT}")) if spec.codes else line((spec.help, MUTED))
        for code, meaning in spec.codes.items():
            style = Style.parse(f"reverse {IN}" if code == chosen else IN) + Style(meta={"code": code})
            about.append(" ").append(line(meaning.name).plain, style)
        if code_help := isinstance(chosen, str) and chosen in spec.codes and spec.codes[chosen].help:
            about.append_text(line((f"  {code_help}", MUTED)))
        self._about.update(about)
        try:
            shown = self._preview(self._form)
        except CertdeskError as error:
            self._verdict.update(line((f"✗ {error}", BAD)))
            self.raw.show(b"", True)
        else:
            self._show_preview(shown)
        self.rows.repaint()
        for buttons in self.query(Line):
            buttons.redraw()

    def _show_preview(self, shown: Preview) -> None:
        message, slot = shown.message, self.rows.slot
        guess = "  * provisional" if self._dictionary.source_of(message) == "provisional" else ""
        fine = line(("✓ ", GOOD), self._dictionary.summary(message) or message.name, (guess, WARN))
        self._verdict.update(line((f"! {' '.join(shown.faults)}", WARN)) if shown.faults else fine)
        self.rows.sent = message.fields
        self.raw.show(shown.raw, self._dialect.codec.textual)
        if slot and len(slot.place) == 1:
            before = len(shown.raw) - len(message.raw)
            span = next((each for each in self._dialect.codec.spans(message) if each.name == slot.name), None)
            self.raw.mark(span and span._replace(start=span.start + before, end=span.end + before))

    def on_input_changed(self) -> None:
        if self._take_input():
            self._draw()

    def on_rows_chosen(self, chosen: Rows.Chosen) -> None:
        if chosen.clicks:
            if self.rows.slot and self.rows.is_group(self.rows.slot):
                self.rows.fold(opened=True)
            self._show_slot()

    def on_click(self, event: events.Click) -> None:
        if code := event.style.meta.get("code"):
            self._choose_code(code)

    def action_move(self, rows: int) -> None:
        self._take_input()
        self.rows.point_at(self.rows.cursor + rows)
        self._show_slot()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        """In a field of free text, the arrows and ^d are the input's."""
        if action == "turn":
            return bool(self._spec.codes) or self._editing is None
        if action == "for_step":
            return self.for_step is not None
        if action == "bytes":
            return self._by_hand
        return action != "entry" or self.rows.group is not None

    def action_for_step(self) -> None:
        self.for_step = not self.for_step
        self._draw()

    def action_turn(self, step: int) -> None:
        if (slot := self.rows.slot) and self._editing:
            self._take_input()
            codes, now = ["", *self._spec.codes], str(self._spec.wire_value(self.rows.value(slot)))
            self._choose_code(codes[((codes.index(now) if now in codes else 0) + step) % len(codes)])
        else:
            self.rows.fold(opened=step > 0)
            self._show_slot()

    def _choose_code(self, code: str) -> None:
        if slot := self.rows.slot:
            name = self._spec.codes[code].name if code else ""
            self.rows.put(slot, name if self._spec.wire_value(name) == code else code)
            self._show_slot()

    def action_codes(self) -> None:
        def chosen(place: int | str | None) -> None:
            if isinstance(place, int):
                self._choose_code(list(codes)[place])

        if codes := self._spec.codes:
            rows = [
                line((fitted(meaning.name, 24), "bold"), (f" {code:>4}  ", IN), (meaning.help, MUTED))
                for code, meaning in codes.items()
            ]
            self.app.push_screen(Finder(self._spec.name, rows), chosen)

    def action_entry(self, add: bool) -> None:
        self._take_input()
        self.rows.add_entry() if add else self.rows.remove_entry()
        self._show_slot()

    def action_find(self) -> None:
        """Go to a field of the form, or add any other by its name or tag."""
        own = [slot.name for slot in self.rows.slots if len(slot.place) == 1]
        tagged = [name for name, spec in self._dictionary.fields.items() if spec.tag]
        names = list(dict.fromkeys([*own, *tagged]))

        def chosen(place: int | str | None) -> None:
            if place is not None:
                name = names[place] if isinstance(place, int) else place
                self._form.fields.setdefault(name, "")
                self.rows.lay_out((name,))
                self._show_slot()

        rows: list[Text] = [
            line(
                (fitted(spec.shown_name, 28), "bold" if name in own else ""),
                (f" {spec.tag or '':>5}  ", IN),
                (spec.help, MUTED),
            )
            for name in names
            for spec in [self._dictionary.field(name)]
        ]
        self._take_input()
        self.app.push_screen(Finder("Find or add a field", rows, numbers=bool(tagged)), chosen)

    def action_bytes(self) -> None:
        try:
            self.answer()
        except CertdeskError as error:
            self.complain(str(error))
        else:
            self.dismiss("bytes")

    def complain(self, text: str) -> None:
        self._verdict.update(line((f"✗ Not sent. {text.removeprefix('Not sent: ')}", f"bold {BAD}")))

    def answer(self) -> str:
        self._take_input()
        self._preview(self._form)
        return "send"
