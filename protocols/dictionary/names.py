"""Names from a published dictionary, made fit for a checklist, a filter and a terminal."""

import re

from protocols.dictionary.xml_file import Element, XmlFile

MAX_NAME_LENGTH = 100

_WORD = re.compile(r"[^\W_]+")


def plain_name(written: str) -> str:
    return re.sub(r"\W", "", written)[:MAX_NAME_LENGTH]


def code_name(written: str) -> str:
    """PARTIALLY_FILLED and `Partially filled` both give PartiallyFilled."""
    words = _WORD.findall(written.replace("'", ""))
    joined = "".join(word.capitalize() if written.isupper() else word[0].upper() + word[1:] for word in words)
    return joined[:MAX_NAME_LENGTH]


def field_tag(file: XmlFile, element: Element, written: str) -> str:
    if not (written.isascii() and written.isdecimal() and len(written) < 10 and int(written)):
        raise file.refusal(element, f"{written!r:.40} is not a tag, which is a whole number from 1")
    return str(int(written))
