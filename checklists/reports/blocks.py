"""The parts of a document. The report is written once in these, and then set as HTML, Markdown or PDF.

Text in them is always plain. Each format escapes it in its own way.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypeAlias

from checklists.reports.messages import MessageRow
from protocols.util.text import visible

Style: TypeAlias = Literal["", "bold", "soft", "code", "tag", "good", "bad", "warn", "none"]
"""The last four colour a verdict."""


class Span(NamedTuple):
    text: str
    style: Style = ""
    link: str = ""
    """The anchor of a heading."""


Text: TypeAlias = "str | Span | list[Any]"
"""A list holds more of the same."""


def spans(text: Text) -> Iterator[Span]:
    """Flat, without empty ones, and with control characters other than line ends spelt out."""
    if isinstance(text, list):
        for part in text:
            yield from spans(part)
        return
    span = text if isinstance(text, Span) else Span(text)
    if span.text:
        yield span._replace(text="\n".join(map(visible, re.split(r"\r?\n", span.text))))


def one_line(text: Text) -> str:
    return "".join(span.text for span in spans(text)).replace("\n", " ")


@dataclass(frozen=True)
class Heading:
    level: int
    """1 is the document's title, and 4 a case."""
    text: Text
    anchor: str = ""
    aside: Text = ""
    new_page: bool = False
    messages_follow: bool = False
    to_sign: bool = False
    """What follows, down to the signature, stays on one page."""


@dataclass(frozen=True)
class Paragraph:
    text: Text
    look: Literal["", "small", "warning", "banner", "alarm", "success"] = ""


@dataclass(frozen=True)
class Facts:
    items: Sequence[tuple[str, Text]]


class Column(NamedTuple):
    title: str
    share: float
    """Of the page's width, against the other columns."""
    tight: bool = False
    """On a screen it is as narrow as its content, which does not wrap."""


@dataclass(frozen=True)
class Table:
    columns: Sequence[Column]
    rows: Sequence[Sequence[Text]]
    """A row of one cell is a heading across the table."""


@dataclass(frozen=True)
class Ladder:
    """Messages between the firm, on the left, and the venue."""

    rows: Sequence[MessageRow]


@dataclass(frozen=True)
class Signature:
    lines: Sequence[tuple[str, str]]
    """Each label, with what is already filled in."""


Block: TypeAlias = Heading | Paragraph | Facts | Table | Ladder | Signature


@dataclass(frozen=True)
class Document:
    title: str
    page_mark: str
    """Printed on every page, so that no single page can pass for more than it is."""
    footer: str
    blocks: Iterator[Block]
