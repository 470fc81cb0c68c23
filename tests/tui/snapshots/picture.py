"""Textual's SVG screenshot as a grid of text and a record of its styles."""

import html
import re
import zlib
from itertools import groupby

from rich.cells import cell_len

_CELL_WIDTH, _CELL_HEIGHT = 12.2, 24.4
_RULE = re.compile(r"\.terminal-\d+-(r\d+) \{ fill: (#\w+)(.*?)\}")
_BACKGROUND = re.compile(r'<rect fill="(#\w+)" x="([\d.]+)" y="([\d.]+)" width="([\d.]+)"')
_TEXT = re.compile(r'<text class="terminal-\d+-(r\d+)" x="([\d.]+)" y="([\d.]+)"[^>]*>([^<]*)</text>')
_EFFECTS = ("bold", "italic", "underline", "line-through")


def _place(x, y):
    return round(float(x) / _CELL_WIDTH), int(float(y) // _CELL_HEIGHT)


class Picture:
    def __init__(self, svg, size):
        width, height = size
        self.svg = svg
        self._marks, self._inks, self._papers = (
            [[blank] * width for _ in range(height)] for blank in (" ", "", "default")
        )
        inks = {
            name: " ".join([*(effect for effect in _EFFECTS if effect in rest), colour])
            for name, colour, rest in _RULE.findall(svg)
        }
        for colour, x, y, length in _BACKGROUND.findall(svg):
            (column, row), cells = _place(x, y), round(float(length) / _CELL_WIDTH)
            self._papers[row][column : column + cells] = [colour] * cells
        for name, x, y, text in _TEXT.findall(svg):
            column, row = _place(x, y)
            for mark in html.unescape(text).replace("\xa0", " ").strip("\n"):
                cells = cell_len(mark)
                self._marks[row][column : column + cells] = [mark, ""][:cells]
                self._inks[row][column] = inks[name] if mark != " " else ""
                column += cells
        self.text = "\n".join("".join(row).rstrip() for row in self._marks)

    def _runs(self, row):
        """Where each style begins. A space shows only its background, so the style before it may go on."""
        last_ink = last_paper = None
        for column, (ink, paper) in enumerate(zip(self._inks[row], self._papers[row], strict=True)):
            if paper != last_paper or (ink and ink != last_ink):
                last_ink, last_paper = ink, paper
                yield column, f"{ink} on {paper}".strip()

    def snapshot(self):
        rows = [list(self._runs(row)) for row in range(len(self._marks))]
        # A name follows from its style alone, so a new style does not rename the others.
        names = {style: _name(style) for runs in rows for _, style in runs}
        lines = [self.text, "", "-- styles: line, then the column at which each begins"]
        for runs, same in groupby(enumerate(rows, 1), key=lambda each: each[1]):
            first, *more = (number for number, _ in same)
            span = f"{first}-{more[-1]}" if more else str(first)
            lines.append(f"{span}: " + " ".join(f"{column + 1}{names[style]}" for column, style in runs))
        lines += ["", *sorted(f"{name} = {style}" for style, name in names.items())]
        return "\n".join(lines) + "\n"


def _name(style):
    number = zlib.crc32(style.encode())
    return "".join(chr(ord("a") + number // 26**place % 26) for place in range(4))
