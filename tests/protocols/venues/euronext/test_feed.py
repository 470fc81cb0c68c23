from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from protocols.dialect import load_dialect
from protocols.settings import GatewaySettings

FEED = load_dialect("euronext.feed")

QUOTES = bytes.fromhex(
    "0032 008c 000003e9 00000007 01ee6280 00000000"  # size, 140, instrument 1001, number, 09:00, link
    "0000004c 000001f4 0000004a 000003e8"  # 500 offered at 76, 1000 bid at 74
    "00000001 0001 0002 0000 00 00 33 01 02 00"  # system, orders, micros, limits, both, level 1, 2 places
)
HALT = bytes.fromhex("0032 01f9 000003e9 00000008 01ee6280 00000001 0000 0000") + (
    b"20091019" b"090000" b"\0\0\0\0\0\0" b"NH\0RY\0V\0"
)  # fmt: skip
OPENING_PRICE = bytes.fromhex(
    "0022 0212 000003e9 00000009 01ee6280 0000004b ffffff7c 00000001 0000 02 02 000000c8"
)
PHASE = bytes.fromhex("001a 0204 0000000a 01ee6280 00000001 0000") + b"W1\0\0C\0COCA"


def packet(*messages, number=1, flag=0):
    body = b"".join(messages)
    head = (16 + len(body)).to_bytes(2) + b"\x03\xe7" + number.to_bytes(4) + bytes(4) + b"\0\x01"
    return head + bytes([flag, len(messages)]) + body


@pytest.mark.parametrize(
    ("raw", "kind", "fields"),
    [
        (QUOTES, "140", {"SymbolIndex": 1001, "BidPrice": Decimal("0.74"), "BidSize": 1000}),
        (
            QUOTES,
            "140",
            {"AskPrice": Decimal("0.76"), "AskSize": 500, "QuoteCondition": "3", "QuoteNumber": 1},
        ),
        (
            HALT,
            "505",
            {"InstrumentState": "H", "HaltReason": "R", "ActionAffectingState": "Y", "PeriodSide": "V"},
        ),
        (OPENING_PRICE, "530", {"IMPrice": Decimal("0.75"), "Variation": Decimal("-1.32"), "IMVolume": 200}),
        (PHASE, "516", {"InstrumentGroupCode": "W1", "SessionType": "C", "ClassState": "COCA"}),
    ],
)
def test_bytes_written_by_hand_read_and_write_alike(raw, kind, fields):
    header, message = FEED.codec.framer().feed(packet(raw, number=258))
    assert (header.number("PacketSeqNum"), header.problem) == (258, None)
    assert (message.type, message.problem) == (kind, None)
    assert {name: message.fields[name] for name in fields} == fields
    assert FEED.codec.encode(message.name, message.fields) == raw


def test_a_market_order_has_no_price():
    message = FEED.codec.decode(QUOTES[:28] + b"\xff\xff\xff\xfe" + QUOTES[32:])
    assert (message.get("BidPrice"), message.number("BidSize")) == (None, 1000)


def test_an_unknown_or_broken_message_costs_no_other_packet():
    unknown, overlong = bytes.fromhex("0004 00f0 abcd"), bytes.fromhex("0fff 008c")
    stream = packet(unknown, HALT) + packet(overlong) + packet(b"zipped", flag=17) + packet(QUOTES)
    names = [message.name for message in FEED.codec.framer().feed(stream) if message.name != "Packet"]
    assert names == ["Unknown", "InstrumentStateChange", "Unreadable", "Unreadable", "Quotes"]


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.binary(max_size=60), st.integers(1, 70))
def test_every_byte_ends_in_one_message_however_the_stream_is_cut(noise, size):
    stream = packet(QUOTES, HALT) + packet(noise) + noise
    framer = FEED.codec.framer()
    messages = [m for at in range(0, len(stream), size) for m in framer.feed(stream[at : at + size])]
    assert b"".join(message.raw for message in messages + framer.finish()) == stream
    assert [message.type for message in messages[1:3]] == ["140", "505"]


def test_lost_packets_are_reported_and_heartbeats_are_not():
    session = FEED.protocol.session(FEED, GatewaySettings(addresses=["127.0.0.1:1"]))
    session.opened(0)
    stream = packet(HALT, number=5) + packet(number=5) + packet(HALT, number=8) + packet(number=9)
    for message in FEED.codec.framer().feed(stream):
        session.receive(message, 0)
    told = [notice.text.partition(".")[0] for notice in session.drain()]
    assert told == ["The feed lost packets 6 to 7", "The feed lost packet 9"]
