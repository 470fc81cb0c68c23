"""A run's traffic as a pcap file. The messages are real; the packets around them are made up."""

import ipaddress
from collections.abc import Iterable, Set
from dataclasses import dataclass, field
from typing import Any, BinaryIO

import dpkt
from dpkt.tcp import TH_ACK, TH_FIN, TH_PUSH, TH_RST, TH_SYN

from protocols.dialect import Dialect
from protocols.events import LINE, Event

FIRM_HOST = bytes([192, 0, 2, 1])
VENUE_HOST = bytes([192, 0, 2, 2])
"""From the range kept for documentation, for an end whose IPv4 address the run does not hold."""
SEGMENT_BYTES = 1460
_FIRST_PORT, _PORTS = 49152, 16384


@dataclass
class _Line:
    venue: tuple[bytes, int]
    firm: tuple[bytes, int]
    next_numbers: list[int] = field(default_factory=lambda: [0, 0])
    """The firm's and the venue's."""


class PcapWriter:
    """`feeds` names the gateways whose messages came as datagrams."""

    def __init__(self, file: BinaryIO, dialects: dict[str, Dialect], feeds: Set[str]) -> None:
        self._writer = dpkt.pcap.Writer(file, snaplen=262_144)
        self._dialects, self._feeds = dialects, feeds
        self._lines: dict[tuple[str, Any], _Line] = {}
        self._opened = 0
        self._datagram: list[Event] = []

    def write(self, events: Iterable[Event]) -> None:
        for event in events:
            if event.message or event.kind == LINE:
                self._take(event)
        self._flush_datagram()

    def _take(self, event: Event) -> None:
        key, state = (event.gateway, event.data.get("line")), event.data.get("state")
        if not self._continues_datagram(event):
            self._flush_datagram()
        if state in ("connected", "unreachable") or (event.message and key not in self._lines):
            self._lines[key] = self._call(event, refused=state == "unreachable")
        if event.gateway in self._feeds:
            self._datagram += [event] if event.message else []
        elif event.message:
            raw = event.message.raw
            for start in range(0, len(raw), SEGMENT_BYTES):
                part = raw[start : start + SEGMENT_BYTES]
                self._segment(self._lines[key], event.direction == "in", event.time, TH_PUSH | TH_ACK, part)
        elif state == "closed" and (line := self._lines.pop(key, None)):
            by_venue = event.data.get("by") == "venue"
            for from_venue, flags in ((by_venue, TH_FIN), (not by_venue, TH_FIN), (by_venue, 0)):
                self._segment(line, from_venue, event.time, flags | TH_ACK)

    def _call(self, event: Event, *, refused: bool) -> _Line:
        self._opened += 1
        host, _, port = str(event.data.get("address", "")).rpartition(":")
        try:
            packed = ipaddress.IPv4Address(host).packed
        except ValueError:
            packed = VENUE_HOST
        venue = packed, int(port) if port.isdecimal() else 9001 + list(self._dialects).index(event.gateway)
        line = _Line(venue, (FIRM_HOST, _FIRST_PORT + self._opened % _PORTS), [self._opened, self._opened])
        if event.gateway not in self._feeds:
            self._segment(line, False, event.time, TH_SYN)
            self._segment(line, True, event.time, (TH_RST if refused else TH_SYN) | TH_ACK)
            if not refused:
                self._segment(line, False, event.time, TH_ACK)
        return line

    def _segment(self, line: _Line, from_venue: bool, time: float, flags: int, data: bytes = b"") -> None:
        ends, numbers = (line.firm, line.venue), line.next_numbers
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

    def _continues_datagram(self, event: Event) -> bool:
        """A packet header and the messages that arrived with it were one datagram."""
        if not self._datagram or event.message is None:
            return False
        first, role = self._datagram[0], self._dialects[event.gateway].dictionary.role
        same_arrival = (first.gateway, first.time) == (event.gateway, event.time)
        headed = first.message is not None and role(first.message) in ("framing", "heartbeat")
        return same_arrival and headed and role(event.message) not in ("framing", "heartbeat")

    def _flush_datagram(self) -> None:
        if self._datagram:
            first, data = (
                self._datagram[0],
                b"".join(one.message.raw for one in self._datagram if one.message),
            )
            group, port = self._lines[first.gateway, first.data.get("line")].venue
            udp = dpkt.udp.UDP(sport=port, dport=port, ulen=8 + len(data), data=data)
            self._packet(first.time, dpkt.ip.IP(src=VENUE_HOST, dst=group, p=dpkt.ip.IP_PROTO_UDP, data=udp))
            self._datagram = []

    def _packet(self, time: float, packet: Any) -> None:
        frame = dpkt.ethernet.Ethernet(
            src=b"\x02\x00" + packet.src, dst=b"\x02\x00" + packet.dst, data=packet
        )
        # dpkt would round the last half microsecond of a second up to an impossible 1,000,000.
        self._writer.writepkt(bytes(frame), ts=round(time, 6))
