"""A message as people copy it: FIX with any stand-in for its separator, or hex."""

import re

from protocols.dialect import Dialect
from protocols.errors import BadInputError
from protocols.fix.codec import SOH, FixCodec

MAX_CHARACTERS = 20_000
SHOWN_SOH = "␁"
_SEPARATORS = (SOH, SHOWN_SOH, "^A", "<SOH>", "[SOH]", r"\x01", r"\001", r"\u0001", "|")
_FIX_START = re.compile(r"8=FIX|(?<![0-9])35=")
_DUMP_LINE = re.compile(r"^\s*(?:0x)?[0-9a-f]{4,8}(?::\s+|\s\s+)(?=[0-9a-f]{2})", re.IGNORECASE)
_DUMP_BYTES = re.compile(r"(?:[0-9a-f]{2}(?: {1,2}|$)){1,16}|(?:[0-9a-f]{4} ){0,7}[0-9a-f]{2,4}(?= |$)", re.I)


def read_pasted(text: str) -> bytes:
    if len(text) > MAX_CHARACTERS:
        raise BadInputError(f"That is more than the limit of {MAX_CHARACTERS:,} characters.")
    lines = text.strip().splitlines()
    if lines and all(_DUMP_LINE.match(each) for each in lines):
        rows = (_DUMP_BYTES.match(_DUMP_LINE.sub("", each)) for each in lines)
        text = "".join(row[0] for row in rows if row)
    if start := _FIX_START.search(text):
        return _fix(text[start.start() :])
    digits = re.sub(r"(?i)0x|\\x|[\s,:-]", "", text)
    if not digits:
        raise BadInputError("Paste a FIX message, or the bytes of any message as hex.")
    if stray := re.search("[^0-9a-fA-F]", digits):
        raise BadInputError(f"This is neither FIX, which has 35=, nor hex, which has no {stray[0]!r}.")
    if len(digits) % 2:
        raise BadInputError(f"Hex has two digits to a byte, and here are {len(digits)}.")
    return bytes.fromhex(digits)


def _fix(text: str) -> bytes:
    """What a log has after the checksum is not the message's, and a terminal may have wrapped the line."""
    separator = next((each for each in _SEPARATORS if each in text), SOH)
    joined = re.sub(r"[\r\n]", "", text).strip().replace(separator, SOH)
    ends = [found.end() for found in re.finditer(r"\x0110=\d{3}(?!\d)", joined)]
    return (joined[: ends[-1]] if ends else joined.removesuffix(SOH)).encode(errors="replace") + b"\x01"


def as_text(dialect: Dialect, raw: bytes) -> str:
    """Text that `read_pasted` turns back into the same bytes."""
    if isinstance(dialect.codec, FixCodec):
        text = raw.decode(errors="replace").replace(SOH, SHOWN_SOH if b"|" in raw or b"^A" in raw else "|")
        if text.isprintable() and _FIX_START.match(text) and _fix(text) == raw:
            return text
    return raw.hex(" ")
