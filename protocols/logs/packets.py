"""From a captured frame to its TCP or UDP packet, through the tags and tunnels of a mirror port."""

import socket
import struct
from functools import lru_cache
from typing import NamedTuple

from protocols.logs.chunks import join_address

FIN, SYN, RST, ACK = 0x01, 0x02, 0x04, 0x10
MAX_LAYERS = 20
MAX_FRAGMENTED_PACKETS = 1000

# What comes next in a frame is named by its EtherType. 0x6558 stands for an Ethernet header.
_ETHERNET, _IPV4, _IPV6, _PPPOE, _ERSPAN_2, _ERSPAN_3 = 0x6558, 0x0800, 0x86DD, 0x8864, 0x88BE, 0x22EB
_ANY_IP = -1
_VLAN, _MPLS = (0x8100, 0x88A8, 0x9100), (0x8847, 0x8848)
_PORT_TAGS = {0x8926: 4, 0x893F: 6}
"""VN-Tag and E-Tag, each with its length."""
_TCP, _UDP, _GRE, _ESP, _IPV6_FRAGMENT = 6, 17, 47, 50, 44
_IP_IN_IP, _IPV6_EXTENSIONS = (4, 41), (0, 43, 60)
_VXLAN_PORTS, _GENEVE_PORT, _TZSP_PORT, _GRE_PORT = (4789, 8472), 6081, 37008, 4754
_RAW_LINKS = {**dict.fromkeys((12, 14, 101, 228, 229), 0), 0: 4, 108: 4}
"""Link types that go straight to IP, each with the bytes before it."""
_COOKED_LINKS = {113: (14, 16), 276: (0, 20)}
"""Those of `-i any`: where the EtherType is, and the header's length."""
_ETHERNET_LINK = 1

_SHORT = struct.Struct(">H").unpack_from
_IPV4_HEADER = struct.Struct(">BxHHHxB2x4s4s").unpack_from
_IPV6_HEADER = struct.Struct(">4xHBx16s16s").unpack_from
_TCP_HEADER = struct.Struct(">HHI4xBB").unpack_from
_UDP_HEADER = struct.Struct(">HHH").unpack_from


class Packet(NamedTuple):
    sender: str
    receiver: str
    data: bytes
    number: int | None = None
    """TCP's sequence number; None for UDP."""
    flags: int = 0
    missing: int = 0
    """The bytes of its data that the capture cut off."""


class UnreadableError(Exception):
    """Its text completes a sentence that starts with a count of packets."""


@lru_cache(maxsize=4096)
def _address(host: bytes, port: int) -> str:
    return join_address(socket.inet_ntop(socket.AF_INET if len(host) == 4 else socket.AF_INET6, host), port)


class Unwrapper:
    """It holds the fragments of IP packets until they are whole."""

    def __init__(self) -> None:
        self.fragments: dict[tuple[bytes, bytes, int], dict[int, tuple[bytes, bool]]] = {}

    def packet(self, link_type: int, frame: bytes) -> Packet | None:
        """None for what is neither TCP nor UDP."""
        try:
            found: Packet | tuple[int, bytes] | None = _after_link(link_type, frame)
            for _ in range(MAX_LAYERS):
                if found is None or isinstance(found, Packet):
                    return found
                found = self._ip(found[1]) if found[0] in (_IPV4, _IPV6, _ANY_IP) else _after_tag(*found)
        except (struct.error, IndexError):
            raise UnreadableError("with headers that are cut off or damaged") from None
        raise UnreadableError(f"wrapped in more than the limit of {MAX_LAYERS} layers")

    def _ip(self, frame: bytes) -> Packet | tuple[int, bytes] | None:
        body: bytes | None
        if frame[0] >> 4 == 4:
            first, total, identity, fragment, protocol, source, target = _IPV4_HEADER(frame)
            at, total = (first & 15) * 4, total or len(frame)  # a card that splits packets itself leaves 0
            offset, more = (fragment & 0x1FFF) * 8, bool(fragment & 0x2000)
        elif frame[0] >> 4 == 6:
            size, protocol, source, target = _IPV6_HEADER(frame)
            at, total, identity, offset, more = 40, 40 + size if size else len(frame), 0, 0, False
            while protocol in _IPV6_EXTENSIONS:
                protocol, at = frame[at], at + (frame[at + 1] + 1) * 8
            if protocol == _IPV6_FRAGMENT:
                protocol, fragment, identity = struct.unpack_from(">BxHI", frame, at)
                at, offset, more = at + 8, fragment & ~7, bool(fragment & 1)
        else:
            return None
        body, missing = frame[at:total], max(0, total - len(frame))
        if (offset or more) and (
            body := self._joined((source, target, identity), offset, body, more)
        ) is None:
            return None
        assert body is not None
        if protocol == _TCP:
            port, other_port, number, words, flags = _TCP_HEADER(body)
            at = (words >> 4) * 4
            missing -= max(0, at - len(body))
            return Packet(
                _address(source, port), _address(target, other_port), body[at:], number, flags, missing
            )
        if protocol == _UDP:
            port, other_port, _ = _UDP_HEADER(body)
            inner = _after_udp_tunnel(other_port, body[8:])
            return inner or Packet(
                _address(source, port), _address(target, other_port), body[8:], missing=missing
            )
        if protocol == _ESP:
            raise UnreadableError("encrypted by IPsec")
        return _after_gre(body) if protocol == _GRE else (_ANY_IP, body) if protocol in _IP_IN_IP else None

    def _joined(self, key: tuple[bytes, bytes, int], offset: int, part: bytes, more: bool) -> bytes | None:
        if key not in self.fragments and len(self.fragments) >= MAX_FRAGMENTED_PACKETS:
            del self.fragments[next(iter(self.fragments))]
        parts = self.fragments.setdefault(key, {})
        parts[offset] = part, more
        whole, more = b"", True
        while more and len(whole) in parts and parts[len(whole)][0]:
            part, more = parts[len(whole)]
            whole += part
        if more:
            return None
        del self.fragments[key]
        return whole


def _after_link(link_type: int, frame: bytes) -> tuple[int, bytes]:
    if link_type == _ETHERNET_LINK:
        return _SHORT(frame, 12)[0], frame[14:]
    if link_type in _COOKED_LINKS:
        at, length = _COOKED_LINKS[link_type]
        return _SHORT(frame, at)[0], frame[length:]
    if link_type in _RAW_LINKS:
        return _ANY_IP, frame[_RAW_LINKS[link_type] :]
    raise UnreadableError(
        f"of link type {link_type}: only Ethernet, loopback, Linux cooked and raw IP are read"
    )


def _after_tag(kind: int, frame: bytes) -> tuple[int, bytes] | None:
    if kind == _ETHERNET:
        return _after_link(_ETHERNET_LINK, frame)
    if kind in _VLAN or kind in _PORT_TAGS:
        at = _PORT_TAGS.get(kind, 2)
        return _SHORT(frame, at)[0], frame[at + 2 :]
    if kind in _MPLS:
        if not frame[2] & 1:
            return kind, frame[4:]
        # Nothing names what follows the last label. Ethernet comes after a control word that starts with 0.
        return (_ANY_IP, frame[4:]) if frame[4] >> 4 else (_ETHERNET, frame[8:])
    if kind == _PPPOE:
        return _ANY_IP, frame[8:]
    if kind == _ERSPAN_2:
        return _ETHERNET, frame[8:]
    if kind == _ERSPAN_3:
        return _ETHERNET, frame[20 if frame[11] & 1 else 12 :]
    return None


def _after_gre(body: bytes) -> tuple[int, bytes]:
    flags, kind = struct.unpack_from(">HH", body)
    numbered = bool(flags & 0x1000)
    at = 4 + 4 * (bool(flags & 0x8000) + bool(flags & 0x2000) + numbered)
    # ERSPAN's first version has the second's EtherType, but no sequence number and no header.
    return _ETHERNET if kind == _ERSPAN_2 and not numbered else kind, body[at:]


def _after_udp_tunnel(port: int, data: bytes) -> tuple[int, bytes] | None:
    if len(data) < 28:
        return None
    if port in _VXLAN_PORTS and data[0] & 0x08:
        return _ETHERNET, data[8:]
    if port == _GENEVE_PORT and not data[0] >> 6:
        return _SHORT(data, 2)[0], data[8 + (data[0] & 0x3F) * 4 :]
    if port == _GRE_PORT:
        return _after_gre(data)
    if port == _TZSP_PORT and data[:4] == b"\x01\x00\x00\x01":
        at = 4
        while data[at] != 1:  # tags, up to the end tag; 0 is padding
            at += 2 + data[at + 1] if data[at] else 1
        return _ETHERNET, data[at + 1 :]
    return None
