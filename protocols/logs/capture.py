"""pcap and pcapng, read through dpkt, with TCP streams put back in order."""

import heapq
import socket
import struct
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import dpkt

from protocols.errors import BadInputError
from protocols.logs.chunks import Flow, Piece, join_address
from protocols.logs.source import Source

MAX_PACKET_BYTES = 1 << 20
MAX_CONNECTIONS = 50_000
REORDER_PACKETS = 10_000
"""How far ahead a missing segment is looked for before it counts as lost."""
REORDER_BYTES = 32 << 20

_BATCH = 500
_DAMAGE = (dpkt.Error, struct.error, ValueError, IndexError, AttributeError, ArithmeticError, RecursionError)


def _bare_ip(frame: bytes) -> Any:
    return dpkt.ip6.IP6(frame) if frame[0] >> 4 == 6 else dpkt.ip.IP(frame)


_LINK_LAYERS: dict[int, Callable[[bytes], Any]] = {
    **dict.fromkeys((0, 108), lambda frame: _bare_ip(frame[4:])),
    **dict.fromkeys((12, 14, 101, 228, 229), _bare_ip),
    1: lambda frame: dpkt.ethernet.Ethernet(frame).data,
    113: lambda frame: dpkt.sll.SLL(frame).data,
    276: lambda frame: dpkt.sll2.SLL2(frame).data,
}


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


class _File:
    """Chunks as the file that dpkt wants."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks, self._buffer, self._at = chunks, b"", 0
        self.cut_short = False

    def read(self, size: int) -> bytes:
        if not 0 <= size <= MAX_PACKET_BYTES:
            raise ValueError(f"a packet of {size:,} bytes is impossible")
        while len(self._buffer) - self._at < size and (chunk := next(self._chunks, None)) is not None:
            self._buffer, self._at = self._buffer[self._at :] + chunk, 0
        data = self._buffer[self._at : self._at + size]
        self._at += len(data)
        self.cut_short |= 0 < len(data) < size
        return data


class Capture:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.packets = 0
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

    def _packets(self) -> Iterator[tuple[float, Any]]:
        file, name = _File(self.source.chunks), self.source.name
        try:
            reader = (dpkt.pcapng if self.source.head[0] == 0x0A else dpkt.pcap).Reader(file)
        except _DAMAGE as error:
            raise BadInputError(f"{name} starts as a capture, but its header is damaged: {error}.") from None
        if reader.datalink() not in _LINK_LAYERS:
            known = "Ethernet, loopback, Linux cooked and raw IP"
            raise BadInputError(f"{name} has link type {reader.datalink()}. Only {known} are read.")
        # A pcapng file may mix interfaces, and dpkt tells only of the first.
        layers = list(dict.fromkeys([_LINK_LAYERS[reader.datalink()], *_LINK_LAYERS.values()]))
        try:
            for time, frame in reader:
                self.packets += 1
                if packet := _internet_packet(frame, layers if self.source.head[0] == 0x0A else layers[:1]):
                    yield float(time) if 0 <= time < 2**32 else 0.0, packet
        except _DAMAGE:
            file.cut_short = True
        if file.cut_short:
            self.source.warnings.append(f"The capture is cut off or damaged after {self.packets:,} packets.")

    def _entered(self, time: float, packet: Any) -> _Segment | Piece | None:
        inner = packet.data
        family = socket.AF_INET if len(packet.src) == 4 else socket.AF_INET6
        sender = join_address(socket.inet_ntop(family, packet.src), inner.sport)
        receiver = join_address(socket.inet_ntop(family, packet.dst), inner.dport)
        data = bytes(inner.data)
        if isinstance(inner, dpkt.udp.UDP):
            if receiver not in self._feeds and len(self._feeds) < MAX_CONNECTIONS:
                self._feeds[receiver] = Flow("udp", (sender, receiver), caller=1)
            return Piece(self._feeds[receiver], 0, time, "data", data) if receiver in self._feeds else None
        connection, side = self._connection(sender, receiver, inner)
        stream = connection.streams[side]
        start = stream.offset(inner.seq) + bool(inner.flags & dpkt.tcp.TH_SYN)
        if inner.flags & dpkt.tcp.TH_SYN and stream.delivered is None:
            stream.delivered = start
        if data and not inner.flags & dpkt.tcp.TH_RST:
            heapq.heappush(stream.waiting, (start, data))
        elif not inner.flags & (dpkt.tcp.TH_SYN | dpkt.tcp.TH_FIN | dpkt.tcp.TH_RST):
            return None
        return _Segment(connection, side, time, inner.flags, start + len(data), len(data))

    def _connection(self, sender: str, receiver: str, tcp: Any) -> tuple[_Connection, int]:
        calling = tcp.flags & (dpkt.tcp.TH_SYN | dpkt.tcp.TH_ACK) == dpkt.tcp.TH_SYN
        known = self._connections.get((sender, receiver))
        if known and not (calling and known[0].first_number != tcp.seq):
            return known
        if len(self._connections) >= 2 * MAX_CONNECTIONS:
            self._connections = dict(list(self._connections.items())[MAX_CONNECTIONS:])
        flow = Flow("tcp", (sender, receiver), caller=0 if calling else None)
        connection = _Connection(flow, tcp.seq if calling else None)
        self._connections[receiver, sender] = connection, 1
        self._connections[sender, receiver] = connection, 0
        return connection, 0


def _size(item: _Segment | Piece) -> int:
    return len(item.data) if isinstance(item, Piece) else item.size


def _internet_packet(frame: bytes, layers: list[Callable[[bytes], Any]]) -> Any:
    for layer in layers:
        try:
            packet = layer(frame)
        except _DAMAGE:
            continue
        if isinstance(packet, dpkt.ip.IP | dpkt.ip6.IP6) and packet.v in (4, 6):
            return packet if isinstance(packet.data, dpkt.tcp.TCP | dpkt.udp.UDP) else None
    return None


def _due(item: _Segment | Piece) -> Iterator[Piece]:
    """What a packet brings to light: its stream up to its own last byte, and any change of the line."""
    if isinstance(item, Piece):
        yield item
        return
    connection, side, time, flags, end, size = item
    flow, stream = connection.flow, connection.streams[side]
    answered = flags & dpkt.tcp.TH_SYN and flags & dpkt.tcp.TH_ACK
    if not connection.connected and (answered or size) and not flags & dpkt.tcp.TH_RST:
        connection.connected = True
        yield Piece(flow, side, time, "connected")
    while stream.waiting and stream.waiting[0][0] < end:
        start, data = heapq.heappop(stream.waiting)
        delivered = start if stream.delivered is None else stream.delivered
        if start > delivered:
            yield Piece(
                flow, side, time, "gap", note=f"{start - delivered:,} bytes are missing from the capture"
            )
        if fresh := data[max(0, delivered - start) :]:
            stream.delivered = start + len(data)
            yield Piece(flow, side, time, "data", fresh)
    if flags & (dpkt.tcp.TH_FIN | dpkt.tcp.TH_RST) and not connection.closed:
        connection.closed = True
        if connection.connected:
            yield Piece(flow, side, time, "closed", note="reset" if flags & dpkt.tcp.TH_RST else "closed")
        elif flow.caller is not None:
            yield Piece(flow, side, time, "unreachable", note="connection refused")
