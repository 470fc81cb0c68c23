"""Changing a message's fields before it is sent."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.widgets import Input, Static

from checklists.composer.field_paths import Place, label_of, leaves
from protocols.dictionary.loader import Dictionary
from protocols.errors import CertdeskError
from protocols.message import Message, to_text
from tui.dialogs.prompts import Dialog
from tui.theme import BAD, IN, MUTED, OUT, WARN, fitted, line
from tui.widgets.bars import Chip
from tui.widgets.rows import Rows


@dataclass
class Entry:
    place: Place
    original: str
    text: str
    secret: bool

    @property
    def name(self) -> str:
        return str(self.place[-1])

    @property
    def label(self) -> str:
        return label_of(self.place)


def _entries(fields: Mapping[str, Any], dictionary: Dictionary) -> Iterator[Entry]:
    for place, value in leaves(fields):
        spec = dictionary.field(str(place[-1]))
        wire = "" if value is None else to_text(spec.wire_value(value))
        text = spec.codes[wire].name if wire in spec.codes else wire
        yield Entry(place, text, text, spec.secret)


def _replaced(holder: Any, place: Place, text: str) -> Any:
    if not place:
        return text
    copy: Any = list(holder) if isinstance(holder, list) else dict(holder)
    copy[place[0]] = _replaced(copy[place[0]] if place[1:] else None, place[1:], text)
    return copy


class _Entries(Rows, can_focus=False):
    def __init__(self, entries: list[Entry], defining: frozenset[str]) -> None:
        super().__init__()
        self._entries, self._defining = entries, defining

    def row(self, index: int, width: int) -> Text:
        entry = self._entries[index]
        changed = entry.text != entry.original
        return line(
            (fitted(entry.label, 28), "" if entry.text else MUTED),
            (
                f" {'*' * len(entry.text) if entry.secret else entry.text}",
                f"bold {WARN}" if changed else "bold",
            ),
            (f"  was {entry.original or 'empty'}" if changed and not entry.secret else "", MUTED),
            ("  defines the case" if entry.place[0] in self._defining else "", IN),
        )


class FieldEditor(Dialog[dict[str, Any]]):
    """Answers with the changed fields. `preview` builds the message from them, or raises to say why not."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up,shift+tab", "move(-1)", show=False),
        Binding("down,tab", "move(1)", show=False),
        Binding("pageup", "move(-10)", show=False, priority=True),
        Binding("pagedown", "move(10)", show=False, priority=True),
    ]

    def __init__(
        self,
        dictionary: Dictionary,
        message: str,
        fields: Mapping[str, Any],
        preview: Callable[[dict[str, Any]], Message],
        defining: frozenset[str] = frozenset(),
    ) -> None:
        super().__init__(f"Edit {message}", accept="Send")
        self._dictionary, self._fields, self._preview = dictionary, fields, preview
        members = dictionary.message(message).fields
        unset = {member.name: None for member in members if not member.members and member.name not in fields}
        plain_first = dict(sorted(fields.items(), key=lambda item: isinstance(item[1], list)))
        self.entries = list(_entries({**plain_first, **unset}, dictionary))
        self._editing: Entry | None = None
        self._rows = _Entries(self.entries, defining)
        self._input = Input(compact=True, placeholder="not sent")
        self._label, self._help, self._summary = Static(id="name"), Static(id="about"), Static(id="summary")

    def body(self) -> ComposeResult:
        yield self._rows
        yield Horizontal(self._label, self._input)
        yield self._help
        yield self._summary

    def chips(self) -> list[Chip]:
        return [*super().chips(), Chip("↑↓", "Choose a field, then type", lambda: self.action_move(1))]

    def on_mount(self) -> None:
        self._rows.set_count(len(self.entries))
        self._rows.choose(0)

    def action_move(self, rows: int) -> None:
        self._rows.action_move(rows)
        self.on_rows_chosen()

    def on_rows_chosen(self) -> None:
        entry = self.entries[self._rows.cursor]
        if self._input.value != entry.text or self._editing is not entry:
            self._editing, self._input.value = entry, entry.text
            self._input.select_all()
        spec = self._dictionary.field(entry.name)
        self._input.password = spec.secret
        self._label.update(line((entry.label, f"bold {OUT}")))
        self._help.update(
            line((f"{spec.help} ", MUTED), (", ".join(code.name for code in spec.codes.values()), IN))
        )

    def on_input_changed(self) -> None:
        if self._editing:
            self._editing.text = self._input.value
        self._rows.repaint()
        try:
            message = self._preview(self._changes())
        except CertdeskError as error:
            self._summary.update(line((f"✗ {error}", BAD)))
        else:
            summary = self._dictionary.summary(message)
            self._summary.update(line((f"→ {self._dictionary.label(message)} ", f"bold {OUT}"), summary))

    def _changes(self) -> dict[str, Any]:
        changed = [entry for entry in self.entries if entry.text != entry.original]
        fields = self._fields
        for entry in changed:
            fields = _replaced(fields, entry.place, entry.text)
        return {str(entry.place[0]): fields[str(entry.place[0])] for entry in changed}

    def complain(self, text: str) -> None:
        self._summary.update(line((f"✗ Not sent. {text}", f"bold {BAD}")))

    def answer(self) -> dict[str, Any]:
        self.on_input_changed()
        self._preview(changes := self._changes())
        return changes
