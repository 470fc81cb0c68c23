"""The bytes here are written from the published offsets, without the layout file."""

from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from protocols.dialect import load_dialect

DIALECT = load_dialect("smartpool.direct")
CODEC = DIALECT.codec


def frame(letter, length):
    return bytearray(letter + b"2" + length.to_bytes(2) + bytes(length - 5) + b"\n")


def written(letter, length, pieces):
    raw = frame(letter, length)
    for offset, piece in pieces.items():
        raw[offset : offset + len(piece)] = piece
    return bytes(raw)


def i32(number):
    return number.to_bytes(4, signed=True)


def i64(number):
    return number.to_bytes(8, signed=True)


TERMS = {"Side": "2", "OrdType": "2", "TimeInForce": "V", "Rule80A": "7", "Account": "ACC"}
PARTIES = {"OnBehalfOfCompID": "00000123", "Symbol": "SP0000120271"}
TARGET = {"MsgSeqNum": 9, "ClOrdID": 12, "OrigClOrdID": 11, "OrderID": 500}
TARGET_BYTES = {4: i32(9), 8: i64(12), 16: i64(11), 24: i64(500)}

# fmt: off
SAMPLES = [
    ("Logon", b"A2\x00\x18\x00\x00\x01\x02SLE1" + bytes(11) + b"\n",
     {"LastMsgSeqNum": 258, "UserName": "SLE1"}),
    ("Heartbeat", b"02\x00\x08\x00\x00\x00\n", {}),
    ("TestRequest", b"12\x00\x08\x00\x00\x00\n", {}),
    (
        "LogonReject",
        written(b"j", 55, {4: i32(3), 8: i32(4), 12: b"2", 13: b"Too high"}),
        {"LastMsgSeqNumRcvd": 3, "LastMsgSeqNumSent": 4, "RejCode": "2", "Text": "Too high"},
    ),
    (
        "NewOrder",
        written(b"D", 200, {4: i32(10), 8: i64(-123), 16: i32(300), 20: i32(101255), 48: b"4",
                            49: b"SP0000120271", 61: b"00000123", 73: b"22V7", 81: b"ACC", 105: b"1XSMPEUR",
                            113: b"GIVEUP", 129: b"ref"}),
        {"MsgSeqNum": 10, "ClOrdID": -123, "OrderQty": 300, "Price": Decimal("10.1255"), **PARTIES, **TERMS,
         "ConfirmFlag": "1", "MIC": "XSMP", "Currency": "EUR", "GiveUpFirm": "GIVEUP", "SrcLinkId": "ref"},
    ),
    (
        "CancelReplace",
        written(b"G", 168, {**TARGET_BYTES, 32: i32(200), 36: i32(10125), 64: b"3", 65: b"00000123",
                            76: b"SP0000120271", 89: b"22V7", 97: b"ACC", 114: b"1",
                            129: b"GIVEUP", 145: b"ref"}),
        {**TARGET, "OrderQty": 200, "Price": Decimal("10.125"), **PARTIES, **TERMS, "ConfirmFlag": "1",
         "GiveUpFirm": "GIVEUP", "SrcLinkId": "ref"},
    ),
    (
        "Cancel",
        written(b"F", 80, {**TARGET_BYTES, 32: b"00000123", 43: b"SP0000120271", 55: b"1"}),
        {**TARGET, **PARTIES, "Side": "1"},
    ),
    (
        "Reject",
        written(b"8", 110, {4: i32(2), 8: i64(12), 16: i64(11), 24: i32(99), 32: b"\x07\xd1", 34: b"No"}),
        {"MsgSeqNum": 2, "ClOrdID": 12, "OrigClOrdID": 11, "TransactTime": 99, "ErrorCode": 2001,
         "Text": "No"},
    ),
    (
        "OrderFill",
        written(b"2", 92, {4: i32(3), 8: i64(12), 16: i64(500), 24: i64(77), 32: i32(99), 36: i32(40),
                           40: i32(1005), 55: b"2R1"}),
        {"MsgSeqNum": 3, "ClOrdID": 12, "OrderID": 500, "UTPEXID": 77, "TransactTime": 99, "LastQty": 40,
         "LastPx": Decimal("10.05"), "LiquidityIndicator": "R", "Side": "1"},
    ),
    (
        "BustCorrect",
        written(b"C", 72, {4: i32(4), 8: i64(12), 16: i64(77), 24: i32(99), 28: i32(40), 32: i32(1005),
                           36: b"2\x01"}),
        {"MsgSeqNum": 4, "ClOrdID": 12, "UTPEXID": 77, "TransactTime": 99, "LastQty": 40,
         "LastPx": Decimal("10.05"), "TradeChangeType": 1},
    ),
    (
        "TradingSessionStatus",
        b"h2\x00\x1a\x00\x00\x00\x05090000S1COCO1" + bytes(4) + b"\n",
        {"MsgSeqNum": 5, "MktPhaseChgTime": "090000", "ClassID": "S1", "ClassStatus": "COCO",
         "OrderEntryAllowed": "1"},
    ),
]
# fmt: on


@pytest.mark.parametrize(("name", "raw", "fields"), SAMPLES, ids=[sample[0] for sample in SAMPLES])
def test_published_offsets_hold_both_ways(name, raw, fields):
    assert CODEC.encode(name, fields) == raw
    [message] = CODEC.framer().feed(raw)
    assert (message.name, message.problem) == (name, None)
    assert {field: message.fields[field] for field in fields} == fields


@pytest.mark.parametrize(
    ("letter", "name"),
    [(b"a", "OrderAck"), (b"6", "CancelAck"), (b"E", "ReplaceAck"),
     (b"4", "OrderKilled"), (b"5", "OrderReplaced")],
)  # fmt: skip
def test_the_five_outcomes_share_a_layout(letter, name):
    message = CODEC.decode(written(letter, 60, {4: i32(1), 8: i64(-12), 16: i64(500), 24: i32(99)}))
    assert (message.name, message.get("ClOrdID"), message.get("OrderID")) == (name, -12, 500)


def test_an_end_byte_inside_a_number_does_not_end_the_message():
    stream = b"".join(raw for _, raw, _ in SAMPLES)
    framer = CODEC.framer()
    found = [message for byte in stream for message in framer.feed(bytes([byte]))]
    assert [message.name for message in found] == [name for name, _, _ in SAMPLES]


def test_only_messages_with_no_guessed_field_are_called_third_party():
    sources = {
        name: DIALECT.dictionary.source_of(CODEC.decode(CODEC.encode(name, {}))) for name in CODEC.layouts
    }
    known = {name for name, source in sources.items() if source != "provisional"}
    assert known == {"Logon", "LogonReject", "Heartbeat", "TestRequest", "TradingSessionStatus"}
    assert "spec" not in sources.values()


def test_an_override_gives_the_logon_reject_its_other_letter():
    changed = load_dialect("smartpool.direct", {"mine.yaml": {"messages": {"LogonReject": {"type": "l"}}}})
    assert changed.codec.decode(written(b"l", 55, {12: b"3"})).name == "LogonReject"


@pytest.mark.parametrize("protocol", ["smartpool.direct", "smartpool.fix"])
def test_everything_is_explained(protocol):
    dictionary = load_dialect(protocol).dictionary
    codes = [code for field in dictionary.fields.values() for code in field.codes.values()]
    assert all(item.help for item in [*dictionary.fields.values(), *dictionary.messages.values(), *codes])


@settings(max_examples=50, derandomize=True, deadline=None)
@given(st.integers(-(2**63), 2**63 - 1), st.integers(0, 2**31 - 1), st.integers(0, 9))
def test_ids_and_prices_survive_exactly(client_id, digits, places):
    price = Decimal(digits).scaleb(-places)
    message = CODEC.decode(CODEC.encode("NewOrder", {"ClOrdID": client_id, "Price": price}))
    assert (message.get("ClOrdID"), message.get("Price")) == (client_id, price)
