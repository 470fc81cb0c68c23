"""A dictionary's XML, read safely: no entities, stated limits, and each element with its line."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from xml.parsers import expat

from protocols.errors import BadInputError
from protocols.util.config_files import decoded, marked_encoding, read_bytes

MAX_XML_BYTES = 30_000_000
MAX_ELEMENTS = 500_000
MAX_XML_DEPTH = 40

_DECLARATION = re.compile(r"\A(\s*)<\?xml[^>]*\?>")
_DECLARED_ENCODING = re.compile(rb"\s*<\?xml[^>]*encoding\s*=\s*[\"']([\w.-]{1,40})")
_BARE_AMPERSAND = re.compile(r"&(?!#?\w+;)")
_PROSE = ("annotation", "documentation", "metadata")


@dataclass(slots=True)
class Element:
    kind: str
    """Its name with no namespace. This and its attributes' names are in small letters."""
    attributes: dict[str, str]
    line: int
    children: list["Element"] = field(default_factory=list)

    def __getitem__(self, name: str) -> str:
        return self.attributes.get(name, "")

    def within(self, kind: str) -> list["Element"]:
        """The children of the sections of this kind, such as each field in `fields`."""
        return [child for section in self.children if section.kind == kind for child in section.children]


@dataclass
class XmlFile:
    path: Path
    root: Element
    mended: list[str]

    def refusal(self, element: Element, reason: str) -> BadInputError:
        return BadInputError(f"{self.path}, line {element.line}: {reason}.")

    def mend(self, element: Element, what: str) -> None:
        self.mended.append(f"{self.path.name}, line {element.line}: {what}.")


def read_xml(path: Path) -> XmlFile:
    text, mended = _text(path), []
    if not text.strip():
        raise BadInputError(f"{path}: the file is empty.")
    text = _DECLARATION.sub(r"\1", text)  # it may name an encoding that the file no longer has
    try:
        root = _parsed(text, path)
    except BadInputError:
        text, count = _BARE_AMPERSAND.subn("&amp;", text)
        root = _parsed(text, path)
        mended.append(f"{path.name}: {count} bare & read as text.")
    return XmlFile(path, root, mended)


def _text(path: Path) -> str:
    content = read_bytes(path, MAX_XML_BYTES)
    declared = _DECLARED_ENCODING.match(content)
    if declared and not marked_encoding(content):
        for encoding in ("utf-8", declared[1].decode()):
            try:
                return decoded(content.decode(encoding).encode(), path)
            except (LookupError, UnicodeError):
                continue
    return decoded(content, path)


def _parsed(text: str, path: Path) -> Element:
    parser = expat.ParserCreate()
    opened, count = [Element("", {}, 0)], 0

    def refusal(reason: str) -> BadInputError:
        return BadInputError(f"{path}, line {parser.CurrentLineNumber}: {reason}.")

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal count
        count += 1
        if count > MAX_ELEMENTS:
            raise refusal(f"more than the limit of {MAX_ELEMENTS:,} elements")
        if len(opened) > MAX_XML_DEPTH:
            raise refusal(f"nested deeper than the limit of {MAX_XML_DEPTH}")
        small = {key.lower(): value.strip() for key, value in attributes.items()}
        element = Element(name.rpartition(":")[2].lower(), small, parser.CurrentLineNumber)
        if element.kind not in _PROSE:
            opened[-1].children.append(element)
        opened.append(element)

    def entity(name: str, *_: object) -> None:
        raise refusal(f"it declares the entity {name:.40}, and entities are not read")

    parser.StartElementHandler, parser.EndElementHandler = start, lambda name: opened.pop()
    parser.EntityDeclHandler = entity
    try:
        parser.Parse(text.encode(errors="replace"), True)
    except expat.ExpatError as error:
        reason = expat.ErrorString(error.code)
        raise BadInputError(f"{path}, line {error.lineno}: not valid XML: {reason}.") from None
    return opened[0].children[0] if opened[0].children else opened[0]
