"""The report as one web page, with no scripts and nothing to fetch."""

from collections.abc import Iterator, Sequence
from html import escape
from importlib.resources import files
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

_HEAD = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{title}</title>
<style>
{css}@page {{ @top-center {{ content: "{mark}"; font: bold 8pt sans-serif; }} }}
</style>
</head>
<body>
"""
_RAW_SWITCH = (
    '<input type="checkbox" id="raw"> <label for="raw">Show raw bytes, on screen and in print</label>\n'
)
_TAGS = {"bold": "b", "code": "code", "soft": "small"}


def write_html(runs: Sequence[RunView], out: TextIO) -> None:
    report = document(runs)
    title = one_line(f"{report.page_mark}: {report.title}".removeprefix(": "))
    css = files("checklists.reports").joinpath("report.css").read_text("utf-8")
    out.write(_HEAD.format(title=_escaped(title), css=css, mark=report.page_mark))
    switch = _RAW_SWITCH
    for block in report.blocks:
        if switch and isinstance(block, Heading) and block.messages_follow:
            out.writelines([*_block(block), switch])
            switch = ""
        else:
            out.writelines(_block(block))
    out.write("</body>\n</html>\n")


def _escaped(text: str) -> str:
    return escape(text, quote=False)


def _text(text: Text) -> str:
    parts = []
    for span in spans(text):
        html = _escaped(span.text)
        if span.style in _TAGS:
            html = f"<{_TAGS[span.style]}>{html}</{_TAGS[span.style]}>"
        elif span.style:
            html = f'<span class="{span.style}">{html}</span>'
        parts.append(f'<a href="#{_anchor(span.link)}">{html}</a>' if span.link else html)
    return "".join(parts)


def _anchor(name: str) -> str:
    return escape("".join(character if character.isprintable() else "_" for character in name))


def _block(block: Block) -> Iterator[str]:
    match block:
        case Heading(level, text, anchor, aside, new_page):
            attributes = (f' id="{_anchor(anchor)}"' if anchor else "") + ' class="page"' * new_page
            beside = f" <span>{_text(aside)}</span>" if aside else ""
            yield f"<h{level}{attributes}><span>{_text(text)}</span>{beside}</h{level}>\n"
        case Paragraph(text, look):
            yield f'<p class="{look}">{_text(text)}</p>\n' if look else f"<p>{_text(text)}</p>\n"
        case Facts(items):
            yield '<dl class="facts">\n'
            yield from (f"<dt>{_text(name)}</dt><dd>{_text(value)}</dd>\n" for name, value in items)
            yield "</dl>\n"
        case Signature(lines):
            yield '<div class="signature">\n'
            yield from (f"<div><p>{_text(value)}</p><small>{label}</small></div>\n" for label, value in lines)
            yield "</div>\n"
        case Table():
            yield from _table(block)
        case Ladder():
            yield from _ladder(block)
        case _:
            assert_never(block)


def _table(table: Table) -> Iterator[str]:
    whole = sum(column.share for column in table.columns)
    widths = ["1%" if column.tight else f"{column.share / whole:.0%}" for column in table.columns]
    heads = (
        f'<th style="width:{w}">{_text(c.title)}</th>' for c, w in zip(table.columns, widths, strict=True)
    )
    yield f"<table>\n<thead><tr>{''.join(heads)}</tr></thead>\n<tbody>\n"
    starts = ['<td class="tight">' if column.tight else "<td>" for column in table.columns]
    for row in table.rows:
        if len(row) == 1:
            yield f'<tr class="block"><th colspan="{len(starts)}">{_text(row[0])}</th></tr>\n'
        else:
            cells = (f"{start}{_text(cell)}</td>" for start, cell in zip(starts, row, strict=True))
            yield f"<tr>{''.join(cells)}</tr>\n"
    yield "</tbody></table>\n"


def _ladder(ladder: Ladder) -> Iterator[str]:
    yield (
        '<table class="ladder" aria-label="Ladder diagram">\n<thead><tr><th>UTC</th>'
        '<th class="ends"><span>Firm</span><span>Venue</span></th>'
        "<th>Gateway</th><th>Content</th></tr></thead>\n<tbody>\n"
    )
    for row in ladder.rows:
        event = row.event
        marks: Text = [[" ", Span(mark, "tag")] for mark in row.marks]
        sender = {"out": "firm", "in": "venue"}.get(event.direction, "connection")
        raw = f'<code class="raw">{_escaped(row.raw)}</code>' if row.raw else ""
        yield (
            f'<tr><td class="tight"><code>{time_of_day(event.time)}</code>'
            f" <small>#{event.number}</small></td>"
            f'<td class="rung"><div class="{sender}" title="From the {sender}">{_text(row.label)}</div></td>'
            f'<td class="tight">{_text(event.gateway)}</td><td>{_text([row.summary, marks])}{raw}</td></tr>\n'
        )
    yield "</tbody></table>\n"
