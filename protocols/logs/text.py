"""FIX messages found in text, however the separator is written and whatever surrounds them."""

import html
import json
import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime
from functools import lru_cache

from protocols.fix.codec import MAX_MESSAGE_BYTES, checksum, has_its_checksum
from protocols.logs.chunks import Flow, Piece

SOH = b"\x01"

# Whatever stands between the version and the next tag is this message's separator.
HEAD = re.compile(
    rb"8(=|\\u003[dD])FIXT?\.?\d\.\d(?:SP\d)?(\D.{0,7}?)(?:9\1(\d{1,9})\2|(?=(?:9|35)\1))", re.DOTALL
)
_BARE_TYPE = re.compile(rb"(?<![0-9.=])35=[A-Za-z0-9]{1,3}([^\w\s=][^=]{0,7}?|[ \t])[1-9]\d{0,5}=")
_SESSION_TAG = re.compile(rb"\x01(?:34|49|52|56|10)=")
_DOTLESS = re.compile(rb"8=FIXT?\d")
_PROPER_STARTS = (b"8=FIX.", b"8=FIXT.")
_NEXT_LINE = re.compile(rb"[^\r\n]*+\r?\n?[^\r\n]*+").fullmatch
_LONGEST_HEAD = 64
_LONGEST_LINE = 1 << 16
_LINE_END = re.compile(rb"\r\n?|\n")
_DECLARED = re.compile(rb"[^\x01]*\x019=(\d{1,9})\x01")
_NOT_BEFORE_A_TAG = re.compile(rb"\x01(?![1-9]\d{0,8}=|\Z)")
_SENDER, _TARGET = re.compile(rb"\x0149=([^\x01]*)"), re.compile(rb"\x0156=([^\x01]*)")
_SENT = re.compile(rb"\x0152=(\d{8}-\d\d:\d\d):(\d\d(?:\.\d{1,12})?)")
_HEX_LINE = re.compile(rb"\s*(?:0x)?[0-9a-fA-F]{4,8}:?\s+(?:[0-9a-fA-F]{2} {0,2}){8}")
_WHOLE_HEAD = re.compile(rb"8=FIX.{0,40}35=.{20}")
_TRAILER_BYTES = len(b"10=000\x01")


class TextLog:
    """Feed it chunks. It holds back at most one message's worth of bytes."""

    def __init__(self) -> None:
        self.skipped_lines = 0
        self.cut_off = 0
        """Messages that end before their checksum. Their lines count as skipped."""
        self._pending = b""
        self._line, self._line_has_message = b"", False
        self._flows: dict[tuple[bytes, bytes], tuple[Flow, int]] = {}
        self._time = 0.0

    def read(self, chunks: Iterator[bytes]) -> Iterator[list[Piece]]:
        for chunk in chunks:
            yield self._scan(self._pending + chunk, final=False)
        yield self._scan(self._pending, final=True) + self._pass_over(b"\n")

    def _scan(self, buffer: bytes, *, final: bool) -> list[Piece]:
        pieces, position = list[Piece](), 0
        while head := HEAD.search(buffer, position):
            start = head.start()
            # Most messages are sound, and follow another on the same line or the next.
            length = int(head[3] or 0)
            if self._line_has_message and 0 < length < _LONGEST_LINE and _NEXT_LINE(buffer, position, start):
                end = head.end() + length + _TRAILER_BYTES
                raw = buffer[start:end].replace(head[2], SOH)
                if len(raw) == end - start and raw.startswith(_PROPER_STARTS) and has_its_checksum(raw):
                    pieces.append(self._piece(raw, ""))
                    position = end
                    continue
            pieces += self._pass_over(buffer[position:start])
            found = _message_at(head, buffer, final)
            if found is None:
                self._pending = buffer[start:]
                return pieces
            raw, position = found
            if b"\x0135=" in raw:
                self._line_has_message = True
                pieces.append(self._piece(raw, _problem(raw)))
            else:
                self._line += b"8="
                self.cut_off += 1
        kept = len(buffer) if final else max(position, len(buffer) - _LONGEST_HEAD)
        pieces += self._pass_over(buffer[position:kept])
        self._pending = buffer[kept:]
        return pieces

    def _pass_over(self, text: bytes) -> list[Piece]:
        """Text with no tag 8. A whole line of it may still be a message, as some exchanges' files have."""
        pieces = []
        *ended, rest = text.replace(b"\r", b"\n").split(b"\n")
        for line in ended:
            if not self._line_has_message:
                if raw := _bare_message(self._line + line):
                    pieces.append(self._piece(raw, "no BeginString"))
                elif (self._line + line).strip(b" \t\x1a"):  # a blank line is not counted
                    self.skipped_lines += 1
            self._line, self._line_has_message = b"", False
        self._line = (self._line + rest)[:_LONGEST_LINE]
        return pieces

    def _piece(self, raw: bytes, problem: str) -> Piece:
        fields = SOH + raw if problem else raw  # with no BeginString, any tag may be the first
        sender, target, sent = _SENDER.search(fields), _TARGET.search(fields), _SENT.search(fields)
        ids = sender[1] if sender else b"", target[1] if target else b""
        if not (known := self._flows.get(ids)):
            flow = Flow("log", (ids[0].decode("latin-1"), ids[1].decode("latin-1")))
            self._flows[ids[1], ids[0]] = flow, 1
            self._flows[ids] = known = flow, 0
        if sent and (minute := _minute(sent[1])):
            self._time = minute + float(sent[2])
        flow, side = known
        return Piece(flow, side, self._time, "message", raw, problem)


def is_hex_dump(head: bytes) -> bool:
    """As tcpdump -X, tshark -x and xxd print. Its column of text would pass for pieces of messages."""
    lines = [line for line in head.splitlines()[:200] if line.strip()]
    dumped = sum(bool(_HEX_LINE.match(line)) for line in lines)
    return dumped > max(2, len(lines) // 2) and not any(_WHOLE_HEAD.search(line) for line in lines)


@lru_cache(maxsize=16)
def _minute(text: bytes) -> float:
    try:
        moment = datetime.strptime(text.decode(), "%Y%m%d-%H:%M").replace(tzinfo=UTC)
    except ValueError:
        return 0.0
    return moment.timestamp() if 1970 < moment.year < 2106 else 0.0


def _message_at(head: re.Match[bytes], buffer: bytes, final: bool) -> tuple[bytes, int] | None:
    """The message's bytes (none if it is cut off) and where its text ends; None while more text is needed."""
    equals, separator, length = head.groups()
    start, trailer = head.start(), _trailer(separator, equals)
    if length and len(separator) == 1 and int(length) <= MAX_MESSAGE_BYTES:
        # A length that lands on the checksum is trusted, so a value may hold anything.
        due_at = head.end() + int(length) - 1
        if not final and len(buffer) <= due_at + _TRAILER_BYTES:
            return None
        if end := trailer.match(buffer, due_at):
            raw = _with_soh(buffer[start : end.end(1)] + separator, separator)
            if not _is_spliced(buffer, head.end(), end) or has_its_checksum(raw):
                return raw, end.end()
    following = HEAD.search(buffer, head.end(), start + MAX_MESSAGE_BYTES)
    limit = following.start() if following else min(len(buffer), start + MAX_MESSAGE_BYTES)
    complete = final or following or limit < len(buffer)
    end = trailer.search(buffer, start, limit)
    if end and (complete or end.end() < limit):
        return _restored(buffer[start : end.end(1)] + separator, separator), end.end()
    if not complete:
        return None
    line_end = _LINE_END.search(buffer, head.end(), limit)
    limit = line_end.start() if line_end else limit
    raw = _restored(buffer[start:limit].rstrip().removesuffix(separator) + separator, separator)
    declared = _DECLARED.match(raw)
    whole = len(raw) - declared.end() == int(declared[1]) if declared else b"\x019=" not in raw
    return raw if whole else b"", limit


def _bare_message(line: bytes) -> bytes:
    """The message in a line that has no BeginString, or nothing."""
    found = _BARE_TYPE.search(line) if b"35=" in line and len(line) < _LONGEST_LINE else None
    if found is None:
        return b""
    separator, start = found[1], found.start()
    before = re.compile(rb"(?<![\w.=])\d{1,5}=[\w.:-]{1,40}%b\Z" % re.escape(separator))
    while field := before.search(line, max(0, start - _LONGEST_HEAD), start):
        start = field.start()
    end = _trailer(separator, b"=").search(line, start)
    text = line[start : end.end(1)] if end else line[start:].rstrip().removesuffix(separator)
    raw = _with_soh(text + separator, separator)
    return raw if raw.count(SOH) > 3 and _SESSION_TAG.search(raw) else b""


def _is_spliced(buffer: bytes, start: int, trailer: re.Match[bytes]) -> bool:
    """Whether the length of a cut-off message only happens to land on the checksum of a later one."""
    return buffer.find(b"8=FIX", start, trailer.start()) >= 0 and any(
        not buffer.endswith(b"=", 0, inner.start()) and buffer.find(b"\n", start, inner.start()) >= 0
        for inner in HEAD.finditer(buffer, start, trailer.start())
    )


@lru_cache(maxsize=32)
def _trailer(separator: bytes, equals: bytes) -> re.Pattern[bytes]:
    written = re.escape(separator)
    # A logger may put anything in the checksum's place: 0, ???, *** or nothing.
    value = rb"\d{3}(?!\d)|[^\s\"]{0,16}?(?=%b|[\s\"]|\Z)" % written
    return re.compile(rb"%b10%b(%b)(?:%b)?" % (written, re.escape(equals), value, written))


def _restored(text: bytes, separator: bytes) -> bytes:
    """Of the ways in which a log may have rewritten a message, undo the one that makes its length right."""
    text = re.sub(rb"\\u003[dD]", b"=", text) if not text.startswith(b"8=") else text
    plain = _with_soh(text, separator)
    readings = [plain]
    if b"\\" in plain:
        with suppress(ValueError):
            unescaped = json.loads(b'"%b"' % plain, strict=False).encode()
            readings.insert(0 if separator.startswith(b"\\") else 1, unescaped)
    if _length_error(readings[0]) == 0:
        return readings[0]
    readings += [plain.replace(b'""', b'"'), plain.replace(b"\r\n", b"\n")]
    readings.append(_with_soh(_LINE_END.sub(b"", text), separator))
    with suppress(ValueError):
        readings.append(html.unescape(plain.decode()).encode())
        readings.append(readings[0].decode().encode("latin-1"))
    readings.append(plain.decode("cp1252", "replace").encode())
    return next((raw for raw in readings if _length_error(raw) == 0), readings[0])


def _with_soh(text: bytes, separator: bytes) -> bytes:
    """Put the real separator back, except where the stand-in is part of a value."""
    raw = text.replace(separator, SOH)
    if separator == SOH or _checksum(raw) == raw[-4:-1]:
        return raw
    raw = _NOT_BEFORE_A_TAG.sub(lambda _: separator, raw)
    # Free text may hold what looks like a field. Only the checksum can tell.
    before, tag, rest = raw.partition(b"\x0158=")
    rejoined = (
        before + tag + rest.replace(SOH, separator, count) for count in range(min(4, rest.count(SOH) - 1))
    )
    return next((one for one in rejoined if _checksum(one) == one[-4:-1] and not _length_error(one)), raw)


def _trailer_at(raw: bytes) -> int:
    return raw.rfind(b"\x0110=") + 1 or len(raw)


def _checksum(raw: bytes) -> bytes:
    return b"%03d" % checksum(raw[: _trailer_at(raw)])


def _length_error(raw: bytes) -> int | None:
    declared = _DECLARED.match(raw)
    return _trailer_at(raw) - declared.end() - int(declared[1]) if declared else None


def _problem(raw: bytes) -> str:
    if _trailer_at(raw) == len(raw):
        return "no CheckSum"
    error = _length_error(raw)
    if error is None:
        return "no BodyLength"
    if error:
        declared = int(raw.split(SOH, 2)[1][2:])
        return f"BodyLength is {declared}, not {declared + error}"
    due, given = _checksum(raw), raw[_trailer_at(raw) + 3 : -1]
    if due != given:
        return f"CheckSum is {given.decode('latin-1') or 'empty'}, not {due.decode()}"
    return "BeginString lacks a dot" if _DOTLESS.match(raw) else ""
