"""The report as Markdown, for a ticket or a wiki."""

import re
from collections.abc import Iterator, Sequence
from typing import TextIO, assert_never

from checklists.reports.blocks import (
    Block,
    Facts,
    Heading,
    Ladder,
    Paragraph,
    Signature,
    Span,
    Table,
    Text,
    one_line,
    spans,
)
from checklists.reports.document import document
from checklists.reports.times import time_of_day
from checklists.reports.view import RunView
from protocols.util.text import visible

_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;"}
# An underscore inside a word is plain text, and leaving it keeps ids searchable.
_MARKUP = re.compile(r"[\\`*\[\]|~$#&<>]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\.")
_LIST_MARKER = re.compile(r"^ *(\d*)([-+=.)])")
_ARROWS = {"out": "→", "in": "←"}


def write_markdown(runs: Sequence[RunView], out: TextIO) -> None:
    for index, block in enumerate(document(runs).blocks):
        out.write("\n" * bool(index) + "".join(f"{line}\n" for line in _block(block)))


def _text(text: Text) -> str:
    parts = []
    for span in spans(text):
        plain = _MARKUP.sub(lambda found: _ENTITIES.get(found[0], f"\\{found[0]}"), span.text)
        if span.style == "bold" and plain.strip():
            plain = f"**{plain.strip()}**" + " " * plain.endswith(" ")
        parts.append(f"({plain})" if span.style == "tag" else plain)
    return "".join(parts).replace("\n", " ").strip()


def _block(block: Block) -> Iterator[str]:
    match block:
        case Heading(level, text, _, aside):
            yield f"{'#' * level} {_text([text, ': ', aside] if aside else text)}"
        case Paragraph(text, look):
            quote = "> " if look in ("warning", "alarm") else ""
            yield quote + _LIST_MARKER.sub(r"\1\\\2", _text(text))
        case Facts(items):
            yield from (f"- {_text([Span(f'{name}: ', 'bold'), value])}" for name, value in items)
        case Signature(lines):
            yield from (f"- **{label}:** {_text(value or '_' * 12)}" for label, value in lines)
        case Table(columns, rows):
            yield _row([column.title for column in columns])
            yield "|---" * len(columns) + "|"
            for row in rows:
                yield _row(
                    row if len(row) > 1 else [Span(one_line(row[0]), "bold"), *[""] * (len(columns) - 1)]
                )
        case Ladder(messages):
            # No line here can close the fence: each starts with an arrow or a dot, or is indented by four.
            yield "```text"
            for one in messages:
                marks = f"[{', '.join(one.marks)}]" if one.marks else ""
                event = one.event
                parts = [
                    time_of_day(event.time),
                    f"#{event.number}",
                    event.gateway,
                    one.label,
                    one.summary,
                    marks,
                ]
                yield visible(f"{_ARROWS.get(event.direction, '·')} {'  '.join(filter(None, parts))}")
                yield from [f"    {one.raw}"] if one.raw else []
            yield "```"
        case _:
            assert_never(block)


def _row(cells: Sequence[Text]) -> str:
    return f"| {' | '.join(map(_text, cells))} |"
