"""The PDF's fonts. One of the machine's own is embedded where there is one, since PDF's are only Western."""

import os
from collections.abc import Container
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from reportlab.pdfbase.pdfmetrics import registerFont
from reportlab.pdfbase.ttfonts import TTFError, TTFont

_FOLDERS = (
    *(f"/usr/share/fonts/{name}" for name in ("truetype/dejavu", "dejavu", "dejavu-sans-fonts", "TTF")),
    *(f"/usr/share/fonts/{name}" for name in ("truetype/liberation", "liberation-sans")),
    "/System/Library/Fonts/Supplemental",
    os.environ.get("WINDIR", "C:/Windows") + "/Fonts",
)
_FAMILIES = (
    ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf", "DejaVuSansMono.ttf"),
    ("LiberationSans-Regular.ttf", "LiberationSans-Bold.ttf", "LiberationMono-Regular.ttf"),
    ("Arial.ttf", "Arial Bold.ttf", "Courier New.ttf"),
    ("arial.ttf", "arialbd.ttf", "cour.ttf"),
)
_WESTERN = frozenset(map(ord, bytes(range(32, 256)).decode("cp1252", errors="ignore")))
_STAND_INS = {"✓": "+", "✗": "x", "○": "o", "→": "->", "←": "<-"}


@dataclass(frozen=True)
class Fonts:
    plain: str
    bold: str
    mono: str
    characters: Container[int]

    def printable(self, text: str) -> str:
        """A character that the fonts lack is spelt out, so that it is not lost as an empty box."""
        if text.isascii():
            return text
        return "".join(
            each
            if each.isascii() or ord(each) in self.characters
            else _STAND_INS.get(each) or ascii(each)[1:-1]
            for each in text
        )


@cache
def fonts() -> Fonts:
    for family in _FAMILIES:
        for folder in _FOLDERS:
            paths = [Path(folder, name) for name in family]
            if not (paths[0].is_file() and paths[1].is_file()):
                continue
            with suppress(TTFError, OSError):
                loaded = [TTFont(path.stem, str(path)) for path in paths if path.is_file()]
                for font in loaded:
                    registerFont(font)
                characters = set.intersection(*(set(font.face.charToGlyph) for font in loaded))
                names = [font.fontName for font in loaded]
                return Fonts(names[0], names[1], names[2] if names[2:] else names[0], characters)
    return Fonts("Helvetica", "Helvetica-Bold", "Courier", _WESTERN)
