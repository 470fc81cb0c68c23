"""One message in full: its fields with their meanings, and its bytes with the chosen field marked."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from rich.text import Text
from textual import events, on
from textual.app import ComposeResult
from textual.widgets import Static

from checklists.journal.store import Journal
from checklists.records import Difference
from protocols.codec import Span
from protocols.dictionary.dictionary import Dictionary
from protocols.events import Event
from protocols.message import Fields, to_text
from tui.theme import BAD, GOOD, ID, IN, MUTED, OUT, WARN, clock_time, fitted, line
from tui.widgets.event_text import admission_words
from tui.widgets.pane import Pane
from tui.widgets.rows import Rows

_SOURCES = {
    "spec": ("layout: the venue's spec", MUTED),
    "third-party": ("layout: third-party", WARN),
    "provisional": ("* provisional layout", f"bold {WARN}"),
}
_MARKED = f"bold reverse {OUT}"


class FieldLine(NamedTuple):
    branch: str
    name: str
    value: str
    span: Span | None


def field_lines(fields: Fields, spans: list[Span]) -> list[FieldLine]:
    """The fields as a tree. The nth field of a name has the nth span of that name."""
    by_name: dict[str, list[Span]] = {}
    for span in spans:
        by_name.setdefault(span.name, []).append(span)
    seen = Counter[str]()

    def lines(entry: Fields, first: str, rest: str) -> Iterator[FieldLine]:
        for place, (written, value) in enumerate(entry.items()):
            name = written.partition("#")[0]
            own = by_name.get(name, [])
            span = own[seen[name]] if seen[name] < len(own) else None
            seen[name] += 1
            entries = value if isinstance(value, list) else []
            shown = str(len(value)) if isinstance(value, list) else to_text(value)
            yield FieldLine(rest if place else first, name, shown, span)
            for number, inner in enumerate(entries, 1):
                last = number == len(entries)
                yield from lines(inner, rest + ("└ " if last else "├ "), rest + ("  " if last else "│ "))

    return list(lines(fields, "", ""))


class FieldRows(Rows):
    empty = "Choose a message to see its fields."

    def __init__(self) -> None:
        super().__init__()
        self.lines: list[FieldLine] = []
        self.dictionary: Dictionary | None = None
        self.checks: Mapping[str, Difference] = {}
        self._name_width = 0
        self._first_of_body = 0

    def on_resize(self) -> None:
        # The session header is rarely what the reader came for.
        if self.cursor < 0:
            self.place(self._first_of_body)

    def show(self, lines: list[FieldLine], dictionary: Dictionary | None, body: Collection[str] = ()) -> None:
        self.lines, self.dictionary, self.cursor = lines, dictionary, -1
        self._first_of_body = next((place for place, each in enumerate(lines) if each.name in body), 0)
        spelt = dictionary.spelling if dictionary else str
        self._name_width = max((len(each.branch + spelt(each.name)) + 1 for each in lines), default=0)
        self.count = len(lines)
        self.place(self._first_of_body)

    @property
    def chosen(self) -> FieldLine | None:
        return self.lines[self.cursor] if self.cursor >= 0 else None

    def row(self, index: int, width: int) -> Text:
        branch, name, value, span = self.lines[index]
        name_width = min(self._name_width, width * 2 // 5) - len(branch)
        if self.dictionary is None:
            return line((fitted(name, name_width), MUTED), " ", value[:width])
        spec, check = self.dictionary.described(name), self.checks.get(name)
        place = spec.tag or (f"+{span.start}" if span and not name.isdigit() else "")
        verdict = ("", "")
        if check:
            verdict = (" ✓", GOOD) if check.matches else (f" ✗ expected {check.expected}", BAD)
        return line(
            (f"{place:>5} {branch}", MUTED),
            fitted(spec.shown_name + ("*" if spec.source == "provisional" else ""), name_width),
            (f" {value[:width]}", f"bold {ID}" if spec.id else "bold"),
            (f" {spec.meaning(int(value) if value.isdecimal() and len(value) < 25 else value)}".rstrip(), IN),
            verdict,
        )


class RawRows(Rows, can_focus=False):
    """FIX as text, a character to a byte; anything else as a hex dump."""

    def __init__(self) -> None:
        super().__init__()
        self.raw, self.textual = b"", True
        self.marked = range(0)

    def show(self, raw: bytes, textual: bool) -> None:
        self.raw, self.textual, self.marked = raw, textual, range(0)
        self.count = -(-len(raw) // self._per_line)
        self.place(0)

    def mark(self, span: Span | None) -> None:
        self.marked = range(span.start, span.end) if span else range(0)
        if span:
            self.reveal((span.end - 1) // self._per_line)
            self.reveal(span.start // self._per_line)
        self.repaint()

    @property
    def _offset_width(self) -> int:
        return len(str(len(self.raw)))

    @property
    def _per_line(self) -> int:
        room = self.row_width
        return room if self.textual else max(4, min(16, (room - self._offset_width - 1) // 16 * 4))

    def on_resize(self) -> None:
        self.set_count(-(-len(self.raw) // self._per_line))

    def on_click(self, event: events.Click) -> None:
        event.prevent_default()

    def row(self, index: int, width: int) -> Text:
        start = index * self._per_line
        chunk = self.raw[start : start + self._per_line]
        low, high = max(0, self.marked.start - start), max(0, min(len(chunk), self.marked.stop - start))
        letters = "".join(chr(byte) if 32 <= byte < 127 else "·" for byte in chunk)
        if self.textual:
            letters = "".join("|" if byte == 1 else each for byte, each in zip(chunk, letters, strict=True))
        text = line((letters, MUTED))
        if low < high:
            text.stylize(_MARKED, low, high)
        if self.textual:
            return text
        digits = Text(chunk.hex(" ").ljust(self._per_line * 3))
        if low < high:
            digits.stylize(_MARKED, low * 3, high * 3 - 1)
        return line((f"{start:>{self._offset_width}} ", MUTED), digits, text)


def _what_is_wrong(event: Event) -> Text:
    admission, style = admission_words(event)
    problem = event.message.problem if event.message and not admission else ""
    findings = " ".join(each.text for each in event.findings if each.text not in admission)
    return line(
        (admission, f"bold {style}"),
        (f"✗ {problem}. " if problem else "", "bold"),
        (f" {findings}".rstrip(), BAD),
    )


class Detail(Pane):
    def __init__(self, journal: Journal) -> None:
        super().__init__(id="detail")
        self.journal = journal
        self.event: Event | None = None
        self.fields, self.raw = FieldRows(), RawRows()
        self._help = Static(classes="help")

    def compose(self) -> ComposeResult:
        yield self.fields
        yield self._help
        yield self.raw

    def on_mount(self) -> None:
        self.app.theme_changed_signal.subscribe(self, lambda theme: self._draw())

    def show(self, event: Event | None, checks: Mapping[str, Difference]) -> None:
        """`checks` are a step's expectations of this message, by field."""
        same = (event and event.number) == (self.event and self.event.number)
        if not (same and checks == self.fields.checks and self.border_title):
            self.event, self.fields.checks = event, checks
            self._draw()

    def _draw(self) -> None:
        event, checks, kept = self.event, self.fields.checks, self.fields.chosen
        self.set_class(bool(event and event.message), "-message")
        if event is None or event.message is None:
            self.retitle(line("Detail"), line())
            plain = {key: value for key, value in event.data.items() if value} if event else {}
            lines = [FieldLine("", key, str(value), None) for key, value in plain.items()]
            self.fields.show([each for each in lines if not isinstance(plain[each.name], list | dict)], None)
            return
        message, dialect = event.message, self.journal.dialects[event.gateway]
        way = "to" if event.direction == "out" else "from"
        title = line(
            (f"{dialect.dictionary.message_name(message)} ({message.type})", "bold"),
            f" {way} {event.gateway}",
        )
        source = _SOURCES[dialect.dictionary.source_of(message)]
        self.retitle(title, line(source, (f" · {len(message.raw):,} B · {clock_time(event.time)}", MUTED)))
        spec = dialect.dictionary.messages.get(message.name)
        body = {member.name for member in spec.fields} if spec and dialect.codec.textual else ()
        self.fields.show(field_lines(message.fields, dialect.codec.spans(message)), dialect.dictionary, body)
        self.raw.show(message.raw, dialect.codec.textual)
        names = [each.name for each in self.fields.lines]
        wanted = [name for name, check in checks.items() if not check.matches] + ([kept.name] if kept else [])
        if name := next((name for name in wanted if name in names), None):
            self.fields.point_at(names.index(name))
        self._explain()

    @on(Rows.Chosen)
    def _explain(self, chosen: Rows.Chosen | None = None) -> None:
        if chosen:
            chosen.stop()
        field, dictionary = self.fields.chosen, self.fields.dictionary
        if self.event is None or (message := self.event.message) is None or dictionary is None:
            return
        self.raw.mark(field.span if field else None)
        if field:
            spec = dictionary.described(field.name)
            code = spec.codes.get(field.value)
            about = (
                spec.help if field.name in dictionary.fields else "The dictionary does not have this field."
            )
            meaning = f" {code.name}: {code.help}" if code and code.help else ""
            guess = " No public source gives this field." if spec.source == "provisional" else ""
            cut_short = self.fields.row(self.fields.cursor, 999).cell_len > self.fields.row_width
            about = field.value[:999] if cut_short and " " in field.value else about
            self._help.update(line((f"{spec.shown_name} ", "bold"), about, meaning, guess), layout=False)
        else:
            known = dictionary.messages.get(message.name)
            self._help.update(_what_is_wrong(self.event) or line(known.help if known else ""), layout=False)
