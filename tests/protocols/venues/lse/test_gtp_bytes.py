"""GTP units and messages against bytes that are written out from the specification's tables."""

from decimal import Decimal

import pytest

from protocols.dialect import load_dialect
from protocols.session import Notice
from protocols.venues.lse.gtp import GtpSession, GtpSettings

DIALECT = load_dialect("lse.gtp")
CODEC = DIALECT.codec
STAMP = "05 00 64 a7 b3 b6 e0 0d"  # 10^18 + 5 nanoseconds, as one count
ONE, MINUS_ONE, ZERO = "00 e1 f5 05 00 00 00 00", "00 e1 f5 05 00 00 00 80", "00" * 8
SEVEN = "07 00 00 00 00 00 00 00"

SAMPLES = {
    "LoginResponse": ("04 00 02 61", {"LoginStatus": "a"}),
    "ReplayRequest": (
        "0f 00 03 01010000 0a000000 07000000",
        {"FirstMessage": 257, "Count": 10, "RequestID": 7},
    ),
    "ReplayResponse": ("10 00 04 00000000 00000000 4f 07000000", {"ReplayStatus": "O", "RequestID": 7}),
    "RecoveryRequest": (
        f"1e 00 81 01 {ZERO} 534554312020 00 0100 04 00000000 07000000",
        {"RequestLevel": 1, "GroupID": "SET1", "SourceVenue": 1, "RecoveryType": 4, "RequestID": 7},
    ),
    "RecoveryResponse": (
        "10 00 82 09000000 02000000 41 07000000",
        {"SequenceNumber": 9, "Count": 2, "RecoveryStatus": "A", "RequestID": 7},
    ),
    "ReplayAndRecoveryComplete": ("08 00 83 07000000 00", {"RequestID": 7, "TradingStatus": ""}),
    "SystemEvent": (
        f"0e 00 53 {STAMP} 4f 0100",
        {"Timestamp": 10**18 + 5, "EventCode": "O", "SourceVenue": 1},
    ),
    "InstrumentStatus": (
        f"1e 00 48 {ZERO} {SEVEN} 0000 54 00 202020202020 03",
        {"Instrument": 7, "TradingStatus": "T", "OrderBookType": 3},
    ),
    "AddOrderIncremental": (
        f"4d 00 46 {ZERO} 3e00000000000000 42 {ONE} {SEVEN} {MINUS_ONE} {ZERO} 0000 00"
        f"{'20' * 11} 05 {'20' * 10}",
        {"OrderID": "000000000010", "Side": "B", "Size": 1, "Instrument": 7, "Price": -1, "OrderType": 5},
    ),
    "OrderBookClear": (
        f"16 00 79 {ZERO} 0100 {SEVEN} 03",
        {"SourceVenue": 1, "Instrument": 7, "OrderBookType": 3},
    ),
    "Trade": (
        f"42 00 50 {ZERO * 2} 0000 {ONE} {ZERO * 3} 2c01c0a437010000 09 00 01 02 00",
        {"ExecutedSize": 1, "DecimalTVTIC": 1338498875692, "TradeType": 9, "Cancelled": 1}
        | {"HiddenExecutionIndicator": 2},
    ),
    "AddOrderShortMBP": (f"1d 00 67 {ONE} {ONE} {ZERO} 0201", {"Size": 1, "Price": 1, "Splits": 258}),
    "Statistics": (
        f"4d 00 77 {ZERO * 2} 0000 1027000000000000 {ZERO} 983a000000000080 {ZERO}"
        f"02000000 00000000 {ZERO * 2}",
        {"Volume": 1, "VWAP": Decimal("-1.5"), "NumberOfTrades": 2},
    ),
    "TradeSummary": (
        f"5e 00 57 {ZERO * 2} 0000 {ZERO * 5} 53 {MINUS_ONE} {ZERO} {ONE} {ZERO}",
        {"Side": "S", "BestBidSize": -1, "BestOfferSize": 1},
    ),
}


@pytest.mark.parametrize("name", SAMPLES)
def test_sample(name):
    written, fields = SAMPLES[name]
    assert CODEC.encode(name, fields) == bytes.fromhex(written)
    message = CODEC.decode(bytes.fromhex(written))
    assert (message.name, message.problem) == (name, None)
    assert {field: message.fields[field] for field in fields} == fields


def test_a_full_directory_is_read_by_its_offsets():
    raw = bytearray(b"\x39\x01\x52".ljust(313, b"\x00"))
    raw[39], raw[42:53], raw[98:106], raw[265:273] = 0x18, b"133215     ", b"20301231", b"VOD     "
    fields = CODEC.decode(bytes(raw)).fields
    assert (fields["HasFirmQuotes"], fields["HasElectronic"], fields["HasPrivateRFQ"]) == (0, 1, 1)
    assert (fields["VenueInstrumentID"], fields["ExpirationDate"], fields["Symbol"]) == (
        "133215",
        "20301231",
        "VOD",
    )


def logging_in():
    session = GtpSession(DIALECT, GtpSettings(addresses=["127.0.0.1:1"], username="USER01"))
    session.opened(0)
    session.logon({}, 0)
    return session


def test_the_login_is_the_worked_example():
    assert logging_in().drain() == [bytes.fromhex("13 00 01 41 00 00 00 00 0B 00 01 55 53 45 52 30 31 20 20")]


def test_a_unit_with_several_messages_steps_over_an_unknown_one():
    unit = bytes.fromhex(
        f"29 00 03 41 09000000  0e 00 53 {STAMP} 4f 0100  05 00 61 abcd  0e 00 53 {STAMP} 43 0100"
    )
    messages = CODEC.framer().feed(unit + bytes.fromhex("08 00 00 41 0c000000"))
    assert [message.name for message in messages] == [
        "UnitHeader",
        "SystemEvent",
        "Unknown",
        "SystemEvent",
        "UnitHeader",
    ]
    assert [message.get("SequenceNumber") for message in messages[::4]] == [9, 12]
    assert messages[2].type == "0x61"


@pytest.mark.parametrize(
    ("written", "problem"),
    [
        ("07 00 00 41 00000000", "a unit of 7 bytes is impossible"),
        ("0c 00 01 41 00000000 09 00 02 41", "a message overruns its unit"),
        ("0c 00 01 41 00000000 00 00 02 41", "a length of 0 bytes is impossible"),
        ("0c 00 02 41 00000000 04 00 02 41", "MessageCount is 2, but the unit holds 1"),
    ],
)
def test_a_broken_unit_is_explained(written, problem):
    messages = CODEC.framer().feed(bytes.fromhex(written))
    assert [message.problem for message in messages if message.problem] == [problem]


@pytest.mark.parametrize(
    ("count", "notices"), [(1, []), (2, ["The service promised 2 messages and sent 1."])]
)
def test_the_session_counts_what_it_was_promised(count, notices):
    session = logging_in()
    for name, fields in [
        ("LoginResponse", {"LoginStatus": "Accepted"}),
        ("RecoveryResponse", {"RecoveryStatus": "Accepted", "Count": count}),
        ("OrderBookClear", {}),
        ("ReplayAndRecoveryComplete", {"TradingStatus": "Continuous"}),
        ("ReplayAndRecoveryComplete", {}),
    ]:
        for message in CODEC.framer().feed(CODEC.unit("A", [CODEC.encode(name, fields)])):
            session.receive(message, 0)
    assert [output.text for output in session.drain() if isinstance(output, Notice)] == notices
