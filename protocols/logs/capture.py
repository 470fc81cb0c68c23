"""A capture's packets as flows, with TCP streams put back in order."""

import heapq
from collections import Counter, deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from protocols.logs.capture_file import CaptureFile
from protocols.logs.chunks import Flow, Piece
from protocols.logs.packets import ACK, FIN, RST, SYN, Packet, UnreadableError, Unwrapper
from protocols.logs.source import Source
from protocols.util.text import counted

MAX_CONNECTIONS = 50_000
REORDER_PACKETS = 10_000
"""How far ahead a missing segment is looked for before it counts as lost."""
REORDER_BYTES = 32 << 20

_BATCH = 500
_MIRRORED_SECONDS = 0.001
"""A mirror port or `-i any` shows a datagram twice within this time."""


@dataclass(slots=True)
class _Stream:
    """One direction of a connection. Offsets are sequence numbers that do not wrap."""

    latest: int | None = None
    delivered: int | None = None
    waiting: list[tuple[int, bytes]] = field(default_factory=list)

    def offset(self, number: int) -> int:
        near = number if self.latest is None else self.latest
        self.latest = near + (number - near + 2**31) % 2**32 - 2**31
        return self.latest


@dataclass(slots=True)
class _Connection:
    flow: Flow
    first_number: int | None = None
    streams: tuple[_Stream, _Stream] = field(default_factory=lambda: (_Stream(), _Stream()))
    connected: bool = False
    closed: bool = False


class _Segment(NamedTuple):
    connection: _Connection
    side: int
    time: float
    flags: int
    end: int
    size: int


class Capture:
    def __init__(self, source: Source) -> None:
        self.source = source
        self._last_datagram: tuple[float, Packet | None] = 0.0, None
        self._connections: dict[tuple[str, str], tuple[_Connection, int]] = {}
        self._feeds: dict[str, Flow] = {}

    def read(self) -> Iterator[list[Piece]]:
        # Segments wait here while later packets are read, so that a late one is at hand when it is due.
        window: deque[_Segment | Piece] = deque()
        held, pieces = 0, list[Piece]()
        for time, packet in self._packets():
            if item := self._entered(time, packet):
                window.append(item)
                held += _size(item)
            while len(window) > REORDER_PACKETS or held > REORDER_BYTES:
                held -= _size(window[0])
                pieces += _due(window.popleft())
            if len(pieces) >= _BATCH:
                yield pieces
                pieces = []
        yield pieces + [piece for item in window for piece in _due(item)]

    def _packets(self) -> Iterator[tuple[float, Packet]]:
        file, unwrapper = CaptureFile(self.source), Unwrapper()
        unread, cut, longest_cut, any_data = Counter[str](), 0, 0, False
        for time, link_type, frame, length in file.frames():
            try:
                packet = unwrapper.packet(link_type, frame)
            except UnreadableError as error:
                unread[str(error)] += 1
                continue
            if packet:
                if packet.missing > 0 and len(frame) < length:
                    cut, longest_cut = cut + 1, max(longest_cut, len(frame))
                any_data = any_data or bool(packet.data)
                yield time if 0 <= time < 2**32 else 0.0, packet
        unread["with fragments missing"] = len(unwrapper.fragments)
        warnings = self.source.warnings
        warnings += (f"Skipped {counted(count, 'packet')} {why}." for why, count in unread.items() if count)
        if cut:
            advice = "Capture again with whole packets (tcpdump -s 0)."
            warnings.append(f"The capture cut {counted(cut, 'packet')} to {longest_cut} bytes. {advice}")
        elif not any_data and not unread.total():
            warnings.append(f"It has {counted(file.count, 'packet')}, and no TCP or UDP data.")

    def _entered(self, time: float, packet: Packet) -> _Segment | Piece | None:
        sender, receiver, data, number, flags, missing = packet
        if number is None:
            return self._datagram(time, packet)
        connection, side = self._connection(sender, receiver, number, flags)
        connection.flow.cut |= missing > 0
        stream = connection.streams[side]
        start = stream.offset(number) + bool(flags & SYN)
        if flags & SYN and stream.delivered is None:
            stream.delivered = start
        if data and not flags & RST:
            heapq.heappush(stream.waiting, (start, data))
        elif not flags & (SYN | FIN | RST):
            return None
        return _Segment(connection, side, time, flags, start + len(data), len(data))

    def _datagram(self, time: float, packet: Packet) -> Piece | None:
        (last_time, last), self._last_datagram = self._last_datagram, (time, packet)
        if packet == last and abs(time - last_time) < _MIRRORED_SECONDS:
            return None
        if packet.receiver not in self._feeds:
            if len(self._feeds) >= MAX_CONNECTIONS:
                return None
            self._feeds[packet.receiver] = Flow("udp", (packet.sender, packet.receiver), caller=1)
        flow = self._feeds[packet.receiver]
        flow.cut |= packet.missing > 0
        return Piece(flow, 0, time, "data", packet.data)

    def _connection(self, sender: str, receiver: str, number: int, flags: int) -> tuple[_Connection, int]:
        calling = flags & (SYN | ACK) == SYN
        known = self._connections.get((sender, receiver))
        if known and not (calling and known[0].first_number != number):
            return known
        if len(self._connections) >= 2 * MAX_CONNECTIONS:
            self._connections = dict(list(self._connections.items())[MAX_CONNECTIONS:])
        flow = Flow("tcp", (sender, receiver), caller=0 if calling else None)
        connection = _Connection(flow, number if calling else None)
        self._connections[receiver, sender] = connection, 1
        self._connections[sender, receiver] = connection, 0
        return connection, 0


def _size(item: _Segment | Piece) -> int:
    return len(item.data) if isinstance(item, Piece) else item.size


def _gap(segment: _Segment, size: int) -> Piece:
    note = f"{size:,} bytes are missing from the capture"
    return Piece(segment.connection.flow, segment.side, segment.time, "gap", note=note)


def _due(item: _Segment | Piece) -> Iterator[Piece]:
    """What a packet brings to light: its stream up to its own last byte, and any change of the line."""
    if isinstance(item, Piece):
        yield item
        return
    connection, side, time, flags, end, size = item
    flow, stream = connection.flow, connection.streams[side]
    answered = flags & SYN and flags & ACK
    if not connection.connected and (answered or size) and not flags & RST:
        connection.connected = True
        yield Piece(flow, side, time, "connected")
    while stream.waiting and stream.waiting[0][0] < end:
        start, data = heapq.heappop(stream.waiting)
        delivered = start if stream.delivered is None else stream.delivered
        if start > delivered:
            yield _gap(item, start - delivered)
        if fresh := data[max(0, delivered - start) :]:
            stream.delivered = start + len(data)
            yield Piece(flow, side, time, "data", fresh)
    if flags & FIN and stream.delivered is not None and end > stream.delivered:
        yield _gap(item, end - stream.delivered)
        stream.delivered = end
    if flags & (FIN | RST) and not connection.closed:
        connection.closed = True
        if connection.connected:
            yield Piece(flow, side, time, "closed", note="reset" if flags & RST else "closed")
        elif flow.caller is not None:
            yield Piece(flow, side, time, "unreachable", note="connection refused")
