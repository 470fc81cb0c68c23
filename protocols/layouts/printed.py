"""The rows of a specification's table, and which of our fields each one is."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from protocols.errors import BadInputError
from protocols.util.tables import Sheet, find_tables

_HEADINGS = {
    "name": ("name", "field name", "field", "element", "attribute"),
    "offset": ("offset", "position", "pos", "start", "byte offset"),
    "length": ("length", "len", "size", "bytes", "width"),
    "type": ("type", "data type", "datatype", "format"),
    "tag": ("tag", "field no", "number", "no", "id", "#"),
    "required": ("required", "req", "reqd", "req d", "mandatory", "presence"),
}
_NESTING = re.compile(r"(?:[-=]?>|[→➡➔➜⇒↳»])\ufe0f?")
_BRACKETED = re.compile(r"<([^<>]*)>")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}[,.' \u202f](?!000)\d{3}")
"""As a spreadsheet may print a tag. 4.000 could be either four or four thousand."""
_SUM = re.compile(r"total( length| size| bytes)?:?", re.IGNORECASE)
_SHORT_FORMS = {
    "client": "cl",
    "order": "ord",
    "original": "orig",
    "quantity": "qty",
    "price": "px",
    "message": "msg",
    "sequence": "seq",
    "number": "num",
    "no": "num",
    "execution": "exec",
    "reject": "rej",
    "request": "req",
    "cancel": "cxl",
    "cumulative": "cum",
    "application": "appl",
    "app": "appl",
    "reference": "ref",
    "identifier": "id",
    "transaction": "transact",
    "tif": "timeinforce",
}
"""FIX's own abbreviations, by which our dictionaries name fields on every protocol."""


class Correction(NamedTuple):
    override: dict[str, Any]
    remarks: list[str]
    """Each guess that was made, for the user to check."""


@dataclass
class Printed:
    place: str
    name: str
    depth: int
    cells: dict[str, str]

    def number(self, column: str) -> int | None:
        text = _NESTING.sub("", self.cells.get(column, "")).strip()
        if not text or text in "-–":
            return None
        if _THOUSANDS.fullmatch(text):
            return int(re.sub(r"\D", "", text))
        found = re.fullmatch(r"(0x[0-9a-f]{1,4}|\d{1,9})(\.0)?(\s*(bytes?|b|[-–]\s*\d+))?", text.lower())
        if found is None:
            raise self.refusal(f"the {column} {text:.40} is not a number")
        return int(found[1], 16 if "x" in found[1] else 10)

    @property
    def required(self) -> bool | None:
        """None where the table does not say."""
        if "required" not in self.cells:
            return None
        return self.cells["required"].lower() in ("y", "yes", "m", "r", "x", "true", "required", "mandatory")

    @property
    def field_name(self) -> str:
        """The printed name as one word."""
        name = "".join(word[0].upper() + word[1:] for word in re.findall(r"[^\W_]+", self.name))
        if not name.isidentifier():
            raise self.refusal(f"{self.name!r:.40} cannot be a field's name")
        return name

    def refusal(self, reason: str) -> BadInputError:
        return BadInputError(f"{self.place}: {reason}.")


def printed_rows(
    sheets: Sequence[Sheet], needed: Sequence[str], message: str
) -> tuple[list[Printed], list[str]]:
    """Of several sheets, the one named for the message. Remarks name the rows left out, but for captions."""
    tables = find_tables(sheets, _HEADINGS, needed)
    named = [table for table in tables if spelling_key(table.sheet.name) == spelling_key(message)]
    if len(tables) > 1 and not named:
        raise BadInputError(f"{tables[0].sheet.origin}: other sheets have layouts too. Name one {message}.")
    table, rows, remarks = (named or tables)[0], [], []
    for number, cells in table.records():
        figures = "".join(cells.get(key, "") for key in ("offset", "length", "tag"))
        cells |= {key: _BRACKETED.sub(r"\1", cells[key]) for key in ("name", "tag") if key in cells}
        marks = max(len(_NESTING.findall(cells.get(key, ""))) for key in ("name", "tag"))
        name = " ".join(_NESTING.sub("", cells["name"]).split())
        if not name or _SUM.fullmatch(name):
            continue
        if re.search(r"\d", figures + cells.get("type", "")):
            rows.append(Printed(f"{table.sheet.origin}, row {number}", name, marks, cells))
        elif sum(map(bool, cells.values())) > 1:
            remarks.append(f"Row {number}, {name:.40}, is left out: it has no tag, offset or length.")
    if not rows:
        raise BadInputError(f"{table.sheet.origin}: there is no field under the headings.")
    return rows, remarks


def spelling_key(name: str) -> str:
    """`Client Order ID` and ClOrdID have the same one."""
    words = re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+", name)
    return "".join(_SHORT_FORMS.get(word.lower(), word.lower()) for word in words)


def by_spelling(names: Iterable[str]) -> dict[str, str]:
    return {spelling_key(name): name for name in names}
