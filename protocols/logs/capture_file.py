"""The pcap and pcapng file formats: each frame with its time and link type.

They are read here because dpkt takes every frame of a pcapng file to be from the first interface, and
passes over Simple Packet Blocks.
"""

import struct
from collections.abc import Iterator
from typing import NamedTuple

from protocols.errors import BadInputError
from protocols.logs.source import Source

MAX_BLOCK_BYTES = 16 << 20

_PCAPNG = b"\x0a\x0d\x0d\x0a"
_PCAP = {0xA1B2C3D4: (1e-6, 16), 0xA1B23C4D: (1e-9, 16), 0xA1B2CD34: (1e-6, 24)}
"""By the file's first four bytes: the unit of its times, and the length of a frame's header."""
_BYTE_ORDERS = {b"\x4d\x3c\x2b\x1a": "<", b"\x1a\x2b\x3c\x4d": ">"}
_INTERFACE, _OLD_PACKET, _SIMPLE_PACKET, _ENHANCED_PACKET = 1, 2, 3, 6
_TIME_RESOLUTION, _TIME_OFFSET = 9, 14


class Frame(NamedTuple):
    time: float
    link_type: int
    data: bytes
    length: int
    """On the wire. More than `data` holds, if the capture cut it."""


class _Interface(NamedTuple):
    link_type: int
    snap_length: int
    ticks_a_second: int
    offset: int


class _DamagedError(Exception):
    pass


def is_capture(head: bytes) -> bool:
    return head[:4] == _PCAPNG or any(int.from_bytes(mark) in _PCAP for mark in (head[:4], head[3::-1]))


class CaptureFile:
    def __init__(self, source: Source) -> None:
        self._source, self._buffer, self._at = source, b"", 0
        self.count = 0

    def frames(self) -> Iterator[Frame]:
        try:
            for frame in self._pcapng() if self._source.head[:4] == _PCAPNG else self._pcap():
                self.count += 1
                yield frame
        except (_DamagedError, struct.error, LookupError):
            if self._source.position < 24:
                raise BadInputError(
                    f"{self._source.name} starts as a capture, but its header is damaged."
                ) from None
            self._source.warnings.append(f"The capture is cut off or damaged after {self.count:,} packets.")

    def _read(self, size: int, *, may_end: bool = False) -> bytes:
        if not 0 <= size <= MAX_BLOCK_BYTES:
            raise _DamagedError
        while len(self._buffer) - self._at < size:
            chunk = next(self._source.chunks, None)
            if chunk is None:
                if may_end and self._at == len(self._buffer):
                    return b""
                raise _DamagedError
            self._buffer, self._at = self._buffer[self._at :] + chunk, 0
        self._at += size
        return self._buffer[self._at - size : self._at]

    def _pcap(self) -> Iterator[Frame]:
        header = self._read(24)
        order = ">" if int.from_bytes(header[:4]) in _PCAP else "<"
        mark, link_type = struct.unpack(f"{order}I16xI", header)
        (unit, size), unpack = _PCAP[mark], struct.Struct(f"{order}4I").unpack_from
        link_type &= 0xFFFF  # the rest tells of a frame check sequence
        while record := self._read(size, may_end=True):
            seconds, fraction, captured, length = unpack(record)
            yield Frame(seconds + fraction * unit, link_type, self._read(captured), length)

    def _pcapng(self) -> Iterator[Frame]:
        order, time, interfaces = "<", 0.0, list[_Interface]()
        while start := self._read(12, may_end=True):
            if start[:4] == _PCAPNG:  # a new section, as when files are joined
                order, interfaces = _BYTE_ORDERS[start[8:]], []
            kind, size = struct.unpack_from(f"{order}II", start)
            body = (start[8:] + self._read(size - 12))[:-4]
            if kind == _INTERFACE:
                interfaces.append(_interface(body, order))
            elif kind in (_ENHANCED_PACKET, _OLD_PACKET):
                form = "5I" if kind == _ENHANCED_PACKET else "H2x4I"
                number, high, low, captured, length = struct.unpack_from(order + form, body)
                link_type, _, ticks_a_second, offset = interfaces[number]
                time = (high << 32 | low) / ticks_a_second + offset
                yield Frame(time, link_type, body[20 : 20 + captured], length)
            elif kind == _SIMPLE_PACKET:  # it has no time of its own
                (length,), first = struct.unpack_from(f"{order}I", body), interfaces[0]
                yield Frame(
                    time, first.link_type, body[4 : 4 + min(length, first.snap_length or length)], length
                )


def _interface(body: bytes, order: str) -> _Interface:
    link_type, snap_length = struct.unpack_from(f"{order}H2xI", body)
    ticks_a_second, offset, at = 10**6, 0, 8
    while at + 4 <= len(body):
        option, size = struct.unpack_from(f"{order}HH", body, at)
        if option == _TIME_RESOLUTION:
            ticks_a_second = (2 if body[at + 4] & 0x80 else 10) ** (body[at + 4] & 0x7F)
        elif option == _TIME_OFFSET:
            (offset,) = struct.unpack_from(f"{order}q", body, at + 4)
        at += 4 + size + -size % 4
    return _Interface(link_type, snap_length, ticks_a_second, offset)
