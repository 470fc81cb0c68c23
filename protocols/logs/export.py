"""A run's traffic as a pcap file. The messages are real; the packets around them are made up."""

import ipaddress
from collections.abc import Iterable, Set
from dataclasses import dataclass, field
from typing import Any, BinaryIO

import dpkt
from dpkt.tcp import TH_ACK, TH_FIN, TH_PUSH, TH_RST, TH_SYN

from protocols.dialect import Dialect
from protocols.events import ConnectionEvent, Event, MessageEvent

FIRM_HOST = bytes([192, 0, 2, 1])
VENUE_HOST = bytes([192, 0, 2, 2])
"""From the range kept for documentation, for an end whose IPv4 address the run does not hold."""
SEGMENT_BYTES = 1460
_LARGEST_SEGMENT = 65_495
_HEADERS = ("framing", "heartbeat")
_FIRST_PORT, _PORTS = 49152, 16384


@dataclass
class _Connection:
    venue: tuple[bytes, int]
    firm: tuple[bytes, int]
    next_numbers: list[int] = field(default_factory=lambda: [0, 0])
    """The firm's and the venue's."""


class PcapWriter:
    """`feeds` names the gateways whose messages came as datagrams."""

    def __init__(self, file: BinaryIO, dialects: dict[str, Dialect], feeds: Set[str]) -> None:
        self._writer = dpkt.pcap.Writer(file, snaplen=262_144)
        self._dialects, self._feeds = dialects, feeds
        self._connections: dict[tuple[str, int | None], _Connection] = {}
        self._opened = 0
        self._unit: list[MessageEvent] = []
        """One message, or a unit header and its messages. A dissector expects those in one packet."""

    def write(self, events: Iterable[Event]) -> None:
        for event in events:
            if isinstance(event, MessageEvent):
                self._take_message(event)
            elif isinstance(event, ConnectionEvent):
                self._flush_unit()
                self._take_change(event)
        self._flush_unit()

    def _take_message(self, event: MessageEvent) -> None:
        if not self._continues_unit(event):
            self._flush_unit()
        if (event.gateway, event.connection) not in self._connections:
            self._connect(event, "", refused=False)
        self._unit.append(event)

    def _take_change(self, event: ConnectionEvent) -> None:
        if event.state in ("connected", "unreachable"):
            self._connect(event, event.address, refused=event.state == "unreachable")
        elif event.state == "closed":
            connection, by_venue = (
                self._connections.pop((event.gateway, event.connection), None),
                event.by == "venue",
            )
            if connection and event.gateway not in self._feeds:
                for from_venue, flags in ((by_venue, TH_FIN), (not by_venue, TH_FIN), (by_venue, 0)):
                    self._segment(connection, from_venue, event.time, flags | TH_ACK)

    def _connect(self, event: MessageEvent | ConnectionEvent, address: str, *, refused: bool) -> None:
        self._opened += 1
        host, _, port = address.rpartition(":")
        try:
            packed = ipaddress.IPv4Address(host).packed
        except ValueError:
            packed = VENUE_HOST
        venue = packed, int(port) if port.isdecimal() else 9001 + list(self._dialects).index(event.gateway)
        firm = FIRM_HOST, _FIRST_PORT + self._opened % _PORTS
        connection = _Connection(venue, firm, [self._opened, self._opened])
        self._connections[event.gateway, event.connection] = connection
        if event.gateway not in self._feeds:
            self._segment(connection, False, event.time, TH_SYN)
            self._segment(connection, True, event.time, (TH_RST if refused else TH_SYN) | TH_ACK)
            if not refused:
                self._segment(connection, False, event.time, TH_ACK)

    def _segment(
        self, connection: _Connection, from_venue: bool, time: float, flags: int, data: bytes = b""
    ) -> None:
        ends, numbers = (connection.firm, connection.venue), connection.next_numbers
        sender, receiver = ends[from_venue], ends[not from_venue]
        acknowledged = numbers[not from_venue] if flags & TH_ACK else 0
        tcp = dpkt.tcp.TCP(
            sport=sender[1],
            dport=receiver[1],
            seq=numbers[from_venue],
            ack=acknowledged,
            flags=flags,
            data=data,
        )
        numbers[from_venue] = (numbers[from_venue] + len(data) + bool(flags & (TH_SYN | TH_FIN))) % 2**32
        self._packet(time, dpkt.ip.IP(src=sender[0], dst=receiver[0], p=dpkt.ip.IP_PROTO_TCP, data=tcp))

    def _continues_unit(self, event: MessageEvent) -> bool:
        if not self._unit:
            return False
        first, role = self._unit[0], self._dialects[event.gateway].dictionary.role
        arrivals = {(one.gateway, one.connection, one.direction, one.time) for one in (first, event)}
        headers = ("framing", "heartbeat") if event.gateway in self._feeds else ("framing",)
        return len(arrivals) == 1 and role(first.message) in headers and role(event.message) not in _HEADERS

    def _flush_unit(self) -> None:
        if not self._unit:
            return
        first, data = self._unit[0], b"".join(one.message.raw for one in self._unit)
        connection = self._connections[first.gateway, first.connection]
        if first.gateway in self._feeds:
            group, port = connection.venue
            udp = dpkt.udp.UDP(sport=port, dport=port, ulen=8 + len(data), data=data)
            self._packet(first.time, dpkt.ip.IP(src=VENUE_HOST, dst=group, p=dpkt.ip.IP_PROTO_UDP, data=udp))
        else:
            size = _LARGEST_SEGMENT if len(self._unit) > 1 else SEGMENT_BYTES
            for start in range(0, len(data), size):
                part = data[start : start + size]
                self._segment(connection, first.direction == "in", first.time, TH_PUSH | TH_ACK, part)
        self._unit = []

    def _packet(self, time: float, packet: Any) -> None:
        frame = dpkt.ethernet.Ethernet(
            src=b"\x02\x00" + packet.src, dst=b"\x02\x00" + packet.dst, data=packet
        )
        # dpkt would round the last half microsecond of a second up to an impossible 1,000,000.
        self._writer.writepkt(bytes(frame), ts=round(time, 6))
