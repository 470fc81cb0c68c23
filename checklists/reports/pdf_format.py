"""The report as a PDF, to sign and hand in."""

from collections.abc import Iterator, Sequence
from html import escape
from typing import Any, BinaryIO, assert_never

from reportlab import platypus
from reportlab.lib.colors import HexColor
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas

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
from checklists.reports.messages import MessageRow
from checklists.reports.pdf_fonts import Fonts, fonts
from checklists.reports.times import time_of_day
from checklists.reports.view import RunView

_INK, _SOFT, _RULE, _LINK = "#1b2430", "#566273", "#d5dbe3", "#17508f"
_COLOURS = {
    "good": "#16692f",
    "bad": "#b3202a",
    "warn": "#8a5200",
    "none": _SOFT,
    "soft": _SOFT,
    "tag": _SOFT,
}
_BOXES = {
    "banner": ("#fff5e0", _COLOURS["warn"]),
    "alarm": ("#fde8e8", _COLOURS["bad"]),
    "success": ("#e8f5ea", _COLOURS["good"]),
    "warning": ("#f4f6f9", "#f4f6f9"),
}
_MARGIN = 16 * mm
_WIDTH = A4[0] - 2 * _MARGIN - 12  # the frame pads each side by 6 points
_HEADING_SIZES = {1: 17, 2: 13, 3: 10.5, 4: 9.5}
_LADDER_COLUMNS = (50, 150, 56)
_LONGEST_TEXT = 3000
"""reportlab's time to lay out a paragraph grows with the square of its length."""
_CELLS: list[Any] = [
    ("VALIGN", (0, 0), (-1, -1), "TOP"),
    ("LEFTPADDING", (0, 0), (-1, -1), 0),
    ("RIGHTPADDING", (0, 0), (-1, -1), 5),
    ("TOPPADDING", (0, 0), (-1, -1), 2),
    ("BOTTOMPADDING", (0, 0), (-1, -1), 2),
]


def write_pdf(runs: Sequence[RunView], out: BinaryIO) -> None:
    report, font = document(runs), fonts()

    def decorate(canvas: Canvas, page: platypus.BaseDocTemplate) -> None:
        canvas.setFont(font.bold, 8)
        canvas.setFillColor(HexColor(_COLOURS["bad"]))
        canvas.drawCentredString(A4[0] / 2, A4[1] - 10 * mm, report.page_mark)
        canvas.setFont(font.plain, 6.5)
        canvas.setFillColor(HexColor(_SOFT))
        canvas.drawString(_MARGIN + 6, 9 * mm, report.footer)
        canvas.drawRightString(A4[0] - _MARGIN - 6, 9 * mm, f"Page {canvas.getPageNumber()}")

    setter = _Typesetter(font)
    title = one_line(report.title)
    margins: dict[str, Any] = dict.fromkeys(
        ("leftMargin", "rightMargin", "topMargin", "bottomMargin"), _MARGIN
    )
    pages = platypus.SimpleDocTemplate(
        out, pagesize=A4, title=title, creator="certdesk", author="", **margins
    )
    pages.build([part for block in report.blocks for part in setter.block(block)], decorate, decorate)


class _Typesetter:
    def __init__(self, font: Fonts) -> None:
        self._font = font
        self._body = ParagraphStyle(
            "body", fontName=font.plain, fontSize=8.5, leading=11.5, textColor=HexColor(_INK)
        )
        self._cell = ParagraphStyle("cell", self._body, fontSize=7.5, leading=9.8)
        self._small = ParagraphStyle("small", self._body, fontSize=6.8, leading=8.6)
        self._prose = ParagraphStyle("prose", self._body, spaceBefore=2, spaceAfter=2)
        self._aside = ParagraphStyle(
            "aside", self._prose, fontSize=7.2, leading=9.5, textColor=HexColor(_SOFT)
        )
        self._anchors: dict[str, str] = {}

    def _anchor(self, name: str) -> str:
        return self._anchors.setdefault(name, f"a{len(self._anchors)}")

    def _paragraph(self, text: Text, style: ParagraphStyle, anchor: str = "") -> platypus.Paragraph:
        parts, room = [f'<a name="{self._anchor(anchor)}"/>' if anchor else ""], _LONGEST_TEXT
        for span in spans(text):
            markup = escape(self._font.printable(span.text[:room]), quote=False) + "..." * (
                len(span.text) > room
            )
            markup = markup.replace("\n", "<br/>")
            if span.style in ("bold", "good", "bad", "code"):
                face = self._font.mono if span.style == "code" else self._font.bold
                markup = f'<font name="{face}">{markup}</font>'
            if colour := _LINK if span.link else _COLOURS.get(span.style):
                markup = f'<font color="{colour}">{f"[{markup}]" if span.style == "tag" else markup}</font>'
            parts.append(f'<a href="#{self._anchor(span.link)}">{markup}</a>' if span.link else markup)
            if (room := room - len(span.text) - 1) <= 0:
                break
        return platypus.Paragraph("".join(parts), style)

    def block(self, block: Block) -> Iterator[platypus.Flowable]:
        match block:
            case Heading():
                yield from self._heading(block)
            case Paragraph(text, look) if look in _BOXES:
                fill, border = map(HexColor, _BOXES[look])
                box: list[Any] = [("BACKGROUND", (0, 0), (0, 0), fill), ("BOX", (0, 0), (0, 0), 1, border)]
                cell = [[self._paragraph(text, self._body)]]
                yield platypus.Table(cell, [_WIDTH], style=box, spaceBefore=5, spaceAfter=3, splitInRow=1)
            case Paragraph(text, look):
                yield self._paragraph(text, self._aside if look == "small" else self._prose)
            case Facts(items):
                rows = [
                    [self._paragraph(cell, self._body) for cell in (Span(name, "soft"), value)]
                    for name, value in items
                ]
                yield platypus.Table(rows, [_WIDTH * 0.21, _WIDTH * 0.79], style=_CELLS, splitInRow=1)
            case Signature():
                yield self._signature(block)
            case Table():
                yield self._table(block)
            case Ladder():
                yield self._ladder(block)
            case _:
                assert_never(block)

    def _heading(self, heading: Heading) -> Iterator[platypus.Flowable]:
        size = _HEADING_SIZES[heading.level]
        style = ParagraphStyle(
            "heading", self._body, fontName=self._font.bold, fontSize=size, leading=size * 1.25
        )
        room = 70 if heading.to_sign else 32
        # Room for the heading and the start of what follows, so that none is left alone at a page's foot.
        yield platypus.PageBreakIfNotEmpty() if heading.new_page else platypus.CondPageBreak(room * mm)
        cells = [self._paragraph(heading.text, style, heading.anchor)]
        widths = [_WIDTH]
        if heading.aside:
            cells.append(self._paragraph(heading.aside, ParagraphStyle("aside", style, alignment=2)))
            widths = [_WIDTH - 80, 80]
        rule = {2: "LINEBELOW", 4: "LINEABOVE"}.get(heading.level)
        rules = [(rule, (0, 0), (-1, 0), 1, HexColor(_INK))] if rule else []
        before = 0 if heading.level == 1 else 11
        yield platypus.Table(
            [cells], widths, style=_CELLS + rules, spaceBefore=before, spaceAfter=3, splitInRow=1
        )

    def _signature(self, signature: Signature) -> platypus.Table:
        values, labels, rules = list[Any](), list[Any](), list[Any]()
        for index, (label, value) in enumerate(signature.lines):
            values += self._paragraph(value[:60], self._body), ""
            labels += self._paragraph(Span(label, "soft"), self._cell), ""
            rules.append(("LINEBELOW", (2 * index, 0), (2 * index, 0), 0.6, HexColor(_INK)))
        widths = [_WIDTH / len(signature.lines) - 12, 12] * len(signature.lines)
        style = [*_CELLS, *rules, ("VALIGN", (0, 0), (-1, 0), "BOTTOM"), ("NOSPLIT", (0, 0), (-1, -1))]
        return platypus.Table([values, labels], widths, [42, None], style=style)

    def _table(self, table: Table) -> platypus.Table:
        whole, count = sum(column.share for column in table.columns), len(table.columns)
        rows: list[list[Any]] = [
            [self._paragraph(Span(column.title, "soft"), self._cell) for column in table.columns]
        ]
        style = [*_CELLS, ("LINEBELOW", (0, 0), (-1, -1), 0.4, HexColor(_RULE))]
        for row in table.rows:
            if len(row) == 1:
                style += (
                    ("SPAN", (0, len(rows)), (-1, len(rows))),
                    ("TOPPADDING", (0, len(rows)), (-1, len(rows)), 6),
                )
                bold = ParagraphStyle("block", self._cell, fontName=self._font.bold)
                rows.append([self._paragraph(row[0], bold), *[""] * (count - 1)])
            else:
                rows.append([self._paragraph(cell, self._cell) for cell in row])
        return _long_table(rows, [_WIDTH * column.share / whole for column in table.columns], style)

    def _ladder(self, ladder: Ladder) -> platypus.Table:
        rows: list[list[Any]] = [["UTC", _Rung(None, self._font), "Gateway", "Content"]]
        for row in ladder.rows:
            marks: Text = [[" ", Span(mark, "tag")] for mark in row.marks]
            number = Span(f"#{row.event.number} ", "soft")
            gateway = self._font.printable(one_line(row.event.gateway)[:14])
            content = self._paragraph([number, row.summary[:600], marks], self._small)
            rows.append([time_of_day(row.event.time), _Rung(row, self._font), gateway, content])
        lifelines = [(edge, (1, 1), (1, -1), 1, HexColor(_SOFT)) for edge in ("LINEBEFORE", "LINEAFTER")]
        style = [
            *_CELLS,
            *lifelines,
            ("FONT", (0, 0), (-1, -1), self._font.plain, 6.8, 8.6),
            ("TEXTCOLOR", (0, 0), (-1, -1), HexColor(_SOFT)),
            ("RIGHTPADDING", (1, 0), (1, -1), 0),
            ("LEFTPADDING", (2, 0), (2, -1), 6),
        ]
        return _long_table(rows, [*_LADDER_COLUMNS, _WIDTH - sum(_LADDER_COLUMNS)], style)


def _long_table(rows: list[list[Any]], widths: list[float], style: list[Any]) -> platypus.Table:
    return platypus.LongTable(
        rows, widths, style=style, repeatRows=1, splitInRow=1, spaceBefore=3, spaceAfter=4
    )


class _Rung(platypus.Flowable):
    """One arrow of a ladder diagram, with its label. With no row, the names of the two sides."""

    def __init__(self, row: MessageRow | None, font: Fonts) -> None:
        super().__init__()
        self._row, self._font = row, font
        self.width, self.height = _LADDER_COLUMNS[1], 11.5

    def draw(self) -> None:
        canvas, row, width = self.canv, self._row, self.width
        if row is None:
            canvas.setFont(self._font.bold, 7)
            canvas.setFillColor(HexColor(_INK))
            canvas.drawString(0, 4, "Firm")
            canvas.drawRightString(width, 4, "Venue")
            return
        direction = row.event.direction
        colour = HexColor({"out": _LINK, "in": _INK}.get(direction, _SOFT))
        canvas.setFillColor(colour)
        canvas.setStrokeColor(colour)
        label = self._font.printable(row.label[:60])
        size = min(6.8, 6.8 * (width - 14) / max(1, canvas.stringWidth(label, self._font.plain, 6.8)))
        canvas.setFont(self._font.plain, size)
        canvas.drawCentredString(width / 2, 4.5, label)
        canvas.setLineWidth(0.6)
        canvas.setDash([] if direction else [2, 2])
        canvas.line(0, 1.5, width, 1.5)
        if direction:
            tip, back = (width, width - 6) if direction == "out" else (0, 6)
            head = canvas.beginPath()
            head.moveTo(tip, 1.5)
            head.lineTo(back, 3.8)
            head.lineTo(back, -0.8)
            canvas.drawPath(head, stroke=0, fill=1)
