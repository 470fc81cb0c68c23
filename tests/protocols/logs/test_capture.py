import gzip
import io
import random
import socket

import dpkt
import pytest
from dpkt.tcp import TH_ACK, TH_FIN, TH_RST, TH_SYN

from protocols.dialect import load_dialect
from protocols.errors import BadInputError
from tests.support.traffic import fix, messages_in, read_traffic

FIX_TALK = [
    (False, fix("A", 1, "98=0|108=30")),
    (True, fix("A", 1, "98=0|108=30", venue=True)),
    *((False, fix("D", number, f"11=C{number}")) for number in (2, 3, 4)),
    (True, fix("8", 2, "11=C2|37=O1", venue=True)),
]


def binary_talk(protocol):
    """A logon and its answer, then a message that only the firm sends."""
    dialect = load_dialect(protocol)
    own = next(
        spec for spec in dialect.dictionary.messages.values() if spec.sender == "firm" and not spec.role
    )
    specs = [
        dialect.dictionary.with_role("logon", "firm"),
        dialect.dictionary.with_role("logon", "venue"),
        own,
    ]
    return [
        (venue, dialect.codec.encode(spec.name, {}))
        for venue, spec in zip((False, True, False), specs, strict=True)
    ]


def packet(from_venue, number, data=b"", flags=TH_ACK, port=50000, six=False):
    ports, hosts = (port, 9000), ("::1", "::2") if six else ("10.0.0.1", "10.0.0.2")
    tcp = dpkt.tcp.TCP(
        sport=ports[from_venue], dport=ports[not from_venue], seq=number % 2**32, flags=flags, data=data
    )
    family = socket.AF_INET6 if six else socket.AF_INET
    ends = {
        "src": socket.inet_pton(family, hosts[from_venue]),
        "dst": socket.inet_pton(family, hosts[not from_venue]),
    }
    return dpkt.ip6.IP6(**ends, nxt=6, plen=len(tcp), data=tcp) if six else dpkt.ip.IP(**ends, p=6, data=tcp)


def segments(talk, size=1400, first=1000, **more):
    numbers, packets = [first, first], []
    for from_venue, raw in talk:
        for at in range(0, len(raw), size):
            packets.append(packet(from_venue, numbers[from_venue] + at, raw[at : at + size], **more))
        numbers[from_venue] += len(raw)
    return packets


def handshake(first=1000):
    return [packet(False, first - 1, flags=TH_SYN), packet(True, first - 1, flags=TH_SYN | TH_ACK)]


LINKS = {
    1: lambda ip: bytes(12) + (b"\x08\x00" if ip.v == 4 else b"\x86\xdd") + bytes(ip),
    0: lambda ip: b"\x02\x00\x00\x00" + bytes(ip),
    101: bytes,
    113: lambda ip: bytes(14) + b"\x08\x00" + bytes(ip),
    276: lambda ip: b"\x08\x00" + bytes(18) + bytes(ip),
}


def capture(packets, module=dpkt.pcap, link=1, **options):
    file = io.BytesIO()
    writer = module.Writer(file, snaplen=65535, linktype=link, **options)
    for at, ip in enumerate(packets):
        writer.writepkt(LINKS[link](ip), ts=1_700_000_000 + at)
    return file.getvalue()


def talk_in(folder, content):
    return [
        (event.direction == "in", event.message.raw)
        for event in messages_in(read_traffic(folder, content)[1])
    ]


@pytest.mark.parametrize("module", [dpkt.pcap, dpkt.pcapng])
@pytest.mark.parametrize("link", LINKS)
def test_each_format_and_link_type_is_read(tmp_path, module, link):
    assert talk_in(tmp_path, capture(segments(FIX_TALK), module, link)) == FIX_TALK


def test_gzip_nanoseconds_and_ipv6_are_read(tmp_path):
    assert talk_in(tmp_path, gzip.compress(capture(segments(FIX_TALK, six=True), nano=True))) == FIX_TALK


@pytest.mark.parametrize("protocol", ["", "lse.native", "meff.binary", "smartpool.direct", "burgundy.emapi"])
@pytest.mark.parametrize("seed", range(4))
def test_segments_may_be_split_repeated_and_out_of_order(tmp_path, protocol, seed):
    talk, chance = binary_talk(protocol) if protocol else FIX_TALK, random.Random(seed)
    first = 2**32 - 50  # the numbers wrap
    packets = segments(talk, 7, first) + chance.sample(segments(talk, 11, first), 5)
    chance.shuffle(packets)
    found = talk_in(tmp_path, capture([*(handshake(first) if seed % 2 else []), *packets]))
    assert sorted(found, key=lambda one: one[0]) == sorted(talk, key=lambda one: one[0])


@pytest.mark.parametrize("protocol", ["lse.native", "meff.binary", "smartpool.direct", "burgundy.emapi"])
def test_a_raw_binary_stream_is_recognised(tmp_path, protocol):
    talk = binary_talk(protocol)
    assert talk_in(tmp_path, b"".join(raw for _, raw in talk)) == talk


def test_a_lost_segment_costs_only_its_own_message(tmp_path):
    packets = segments(FIX_TALK)
    reader, events = read_traffic(tmp_path, capture(packets[:3] + packets[4:]))
    assert [event.message.raw for event in messages_in(events)] == [
        raw for _, raw in FIX_TALK[:3] + FIX_TALK[4:]
    ]
    assert reader.remarks() == ["1 gap in the capture."]


def test_connections_come_and_go_on_the_same_ports(tmp_path):
    first = [*handshake(), *segments(FIX_TALK[:2]), packet(True, 1000 + len(FIX_TALK[1][1]), flags=TH_FIN)]
    refused = [packet(False, 5, flags=TH_SYN), packet(True, 0, flags=TH_RST | TH_ACK)]
    _, events = read_traffic(
        tmp_path, capture([*first, *refused, *handshake(77), *segments(FIX_TALK, first=77)])
    )
    states = [(event.data["state"], event.data.get("by")) for event in events if not event.message]
    opened = [("connected", None), ("up", None)]
    assert states == [*opened, ("closed", "venue"), ("unreachable", None), *opened]
    assert len(messages_in(events)) == 8


def test_other_traffic_is_skipped_and_tls_is_named(tmp_path):
    web = packet(False, 1, b"GET / HTTP/1.1\r\n\r\n", port=1)
    tls = packet(False, 1, b"\x16\x03\x01\x02\x00" + bytes(512), port=2)
    reader, events = read_traffic(tmp_path, capture([web, *segments(FIX_TALK)]))
    assert (len(messages_in(events)), len(reader.remarks())) == (6, 1)
    with pytest.raises(BadInputError, match=r"No messages .* TLS connection skipped"):
        read_traffic(tmp_path, capture([tls]))


@pytest.mark.parametrize("module", [dpkt.pcap, dpkt.pcapng])
def test_a_cut_off_capture_gives_what_it_holds(tmp_path, module):
    reader, events = read_traffic(tmp_path, capture(segments(FIX_TALK), module)[:-40])
    assert [event.message.raw for event in messages_in(events)][:5] == [raw for _, raw in FIX_TALK[:5]]
    assert "cut off" in reader.remarks()[-1]


@pytest.mark.parametrize("module", [dpkt.pcap, dpkt.pcapng])
def test_damage_anywhere_is_read_past_or_refused_in_words(tmp_path, module):
    whole, chance, read = capture([*handshake(), *segments(FIX_TALK)], module), random.Random(1), 0
    for _ in range(60):
        damaged = bytearray(whole)
        for _ in range(4):
            damaged[chance.randrange(4, len(whole))] = chance.randrange(256)
        try:
            read += bool(talk_in(tmp_path, bytes(damaged)))
        except BadInputError:
            continue
    assert read > 30
