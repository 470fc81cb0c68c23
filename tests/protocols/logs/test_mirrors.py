"""Captures as mirror ports, tunnels and several interfaces leave them."""

import struct

import dpkt
import pytest

from protocols.errors import BadInputError
from tests.protocols.logs.test_capture import (
    FIX_TALK,
    LINKS,
    binary_talk,
    capture,
    handshake,
    packet,
    segments,
    talk_in,
)
from tests.support.traffic import messages_in, read_traffic

ethernet = LINKS[1]


def outer(protocol, body):
    return ethernet(dpkt.ip.IP(src=b"\1\1\1\1", dst=b"\2\2\2\2", p=protocol, data=body))


def udp(port, body):
    return outer(17, struct.pack(">4H", 40000, port, 8 + len(body), 0) + body)


def hex_dump(data):
    rows = ((at, data[at : at + 16]) for at in range(0, len(data), 16))
    return b"".join(
        b"%04x  %b   %b\n" % (at, row.hex(" ").encode(), row.replace(b"\1", b".")) for at, row in rows
    )


def fragments(ip):
    body = bytes(ip.data)
    parts = [(at // 8, at + 64 < len(body), body[at : at + 64]) for at in range(0, len(body), 64)]
    header = bytes(ip)[:20]
    return [
        bytes(12)
        + b"\x08\x00"
        + header[:2]
        + struct.pack(">3H", 20 + len(part), 7, more << 13 | at)
        + header[8:]
        + part
        for at, more, part in parts[::-1]
    ]


WRAPPED = {
    "two VLAN tags": lambda ip: bytes(12) + bytes.fromhex("88a8 0001 8100 0002 0800") + bytes(ip),
    "MPLS": lambda ip: bytes(12) + bytes.fromhex("8847 00010040 00020140") + bytes(ip),
    "IP in IP": lambda ip: outer(4, bytes(ip)),
    "GRE with a key": lambda ip: outer(47, bytes.fromhex("2000 0800 00000001") + bytes(ip)),
    "GRE bridge": lambda ip: outer(47, bytes.fromhex("0000 6558") + ethernet(ip)),
    "ERSPAN I": lambda ip: outer(47, bytes.fromhex("0000 88be") + ethernet(ip)),
    "ERSPAN II": lambda ip: outer(47, bytes.fromhex("1000 88be 00000001 10000001 00000000") + ethernet(ip)),
    "ERSPAN III": lambda ip: outer(47, bytes.fromhex("1000 22eb 00000001 20") + bytes(11) + ethernet(ip)),
    "VXLAN": lambda ip: udp(4789, b"\x08" + bytes(7) + ethernet(ip)),
    "Geneve": lambda ip: udp(6081, bytes.fromhex("0100 6558") + bytes(8) + ethernet(ip)),
    "TZSP": lambda ip: udp(37008, bytes.fromhex("01000001 01") + ethernet(ip)),
    "a trailer": lambda ip: ethernet(ip) + b"8=FIX stamp",
}


def pcap(frames, link=1, snap=65535):
    records = (struct.pack("<4I", 1_700_000_000, 0, len(one[:snap]), len(one)) + one[:snap] for one in frames)
    return struct.pack("<IHH4I", 0xA1B2C3D4, 2, 4, 0, 0, snap, link) + b"".join(records)


def block(kind, body):
    body += bytes(-len(body) % 4)
    return struct.pack("<II", kind, len(body) + 12) + body + struct.pack("<I", len(body) + 12)


SECTION = block(0x0A0D0D0A, struct.pack("<IHHq", 0x1A2B3C4D, 1, 0, -1))


@pytest.mark.parametrize("wrap", WRAPPED.values(), ids=WRAPPED)
def test_tags_and_tunnels_are_taken_off(tmp_path, wrap):
    assert talk_in(tmp_path, pcap(map(wrap, segments(FIX_TALK)))) == FIX_TALK


def test_a_vlan_tag_on_any_interface_and_fragments(tmp_path):
    tagged = (bytes(14) + bytes.fromhex("8100 0005 0800") + bytes(ip) for ip in segments(FIX_TALK))
    assert talk_in(tmp_path, pcap(tagged, link=113)) == FIX_TALK
    assert talk_in(tmp_path, pcap(part for ip in segments(FIX_TALK) for part in fragments(ip))) == FIX_TALK


def test_each_interface_has_its_own_link_type_and_time_resolution(tmp_path):
    content = SECTION + block(1, struct.pack("<HHI", 127, 0, 0)) + block(1, struct.pack("<HHI", 1, 0, 0))
    content += block(1, struct.pack("<HHIHHB", 101, 0, 0, 9, 1, 9))
    for at, ip in enumerate(segments(FIX_TALK)):
        number, frame, ticks = (2, bytes(ip), 10**9) if at % 2 else (1, ethernet(ip), 10**6)
        time = divmod((1_700_000_000 + at) * ticks, 2**32)
        content += block(6, struct.pack("<5I", number, *time, len(frame), len(frame)) + frame)
    content += block(6, struct.pack("<5I", 0, 0, 0, 4, 4) + b"wifi")
    reader, events = read_traffic(tmp_path, content)
    assert [event.time for event in messages_in(events)] == [1_700_000_000 + at for at in range(6)]
    assert "Skipped 1 packet of link type 127" in reader.remarks()[0]


def test_simple_packet_blocks(tmp_path):
    frames = map(ethernet, segments(FIX_TALK))
    blocks = b"".join(block(3, struct.pack("<I", len(frame)) + frame) for frame in frames)
    assert talk_in(tmp_path, SECTION + block(1, struct.pack("<HHI", 1, 0, 0)) + blocks) == FIX_TALK


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (pcap(map(ethernet, segments(FIX_TALK)), snap=96), "cut 6 packets to 96 bytes"),
        (pcap(map(ethernet, segments(binary_talk("lse.native"))), snap=60), "cut 3 packets to 60 bytes"),
        (pcap([outer(50, bytes(40))]), "1 packet encrypted by IPsec"),
        (pcap(map(ethernet, handshake())), "2 packets, and no TCP or UDP data"),
        (capture(segments(binary_talk("lse.native")[:1])), "one message like LSE native's, too few to go by"),
        (capture(segments([(False, b"GET / HTTP/1.1")])), "unknown protocol skipped, to 10.0.0.2:9000"),
        (b"snoop" + bytes(200), "neither text nor pcap.*editcap"),
        (hex_dump(FIX_TALK[0][1]), "is a hex dump.*text2pcap"),
    ],
    ids=["cut FIX", "cut binary", "IPsec", "no data", "one message", "a stranger", "snoop", "hex"],
)
def test_when_nothing_is_read_the_cause_is_named(tmp_path, content, words):
    with pytest.raises(BadInputError, match=words) as refusal:
        read_traffic(tmp_path, content)
    assert "another protocol" not in str(refusal.value)


@pytest.mark.parametrize("protocol", ["lse.native", "meff.binary", "smartpool.direct", "burgundy.emapi"])
def test_a_binary_stream_goes_on_at_the_next_whole_message(tmp_path, protocol):
    logon, reply, (_, own) = binary_talk(protocol)
    size = len(own) * 2 // 3
    packets = segments([logon, reply, (False, own * 8)], size=max(size, len(logon[1]), len(reply[1])))
    whole = [raw for _, raw in talk_in(tmp_path, capture([*handshake(), *packets]))]
    lost = [raw for _, raw in talk_in(tmp_path, capture([*handshake(), *packets[:3], *packets[4:]]))]
    assert whole[-2:] == lost[-2:] == [own, own]
    inside = (own * 5)[3:]
    assert [raw for _, raw in talk_in(tmp_path, capture(segments([(False, inside)])))][-4:] == [own] * 4
    assert [raw for _, raw in talk_in(tmp_path, inside)][-4:] == [own] * 4


def test_a_lost_last_segment_is_a_gap(tmp_path):
    *kept, lost = segments(FIX_TALK[:3])
    closing = packet(False, lost.data.seq + len(lost.data.data), flags=dpkt.tcp.TH_FIN)
    reader, _ = read_traffic(tmp_path, capture([*handshake(), *kept, closing, closing]))
    assert reader.remarks() == ["1 gap in the capture."]
