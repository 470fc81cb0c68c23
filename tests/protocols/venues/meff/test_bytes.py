"""Each binary message against bytes written out field by field, apart from the layout file."""

from decimal import Decimal

import pytest

from protocols.dialect import load_dialect
from protocols.errors import BadInputError

DIALECT = load_dialect("meff.binary")
CODEC = DIALECT.codec


def text(value, width):
    return value.ljust(width).encode().hex()


def part(hex_bytes, **fields):
    return hex_bytes, fields


def second(hex_bytes, fields):
    return hex_bytes, {f"{name}2": value for name, value in fields.items()}


SEQUENCE = part("02010000", SequenceNumber=258)
REQUEST = part("39300000", RequestID=12345)
CODE = part("e9030000", SecurityCode=1001)
DATA_ID = part("0102", ClientDataID=513)
TIME = part("01002a36fe9c9717", TransactionDateAndTime=1_700_000_000_000_000_001)
VENUE_ID = part("0a000000", SecondaryOrderID=10)
DAY = part("db4c0000", EntryDate=19675)
OWN_ID = part("07000000", OrderID=7)
PRICE = part("f0b47c0100000000", Price=Decimal("24.95"))
TERMS = [OWN_ID, part("32", Side="2"), PRICE, part("64000000", OrderQty=100)]
PLACE = [part("03000000", Priority=3), PRICE, part("3c000000", DisplayQty=60)]
PROGRESS = [OWN_ID, part("02000000 64000000 31", SecondaryExecID=2, OrderQty=100, OrdStatus="1")]
OUTCOME = [*PROGRESS, part("54 4d", OrdRejReason="T", ExecType="M")]
DELTA = part(
    "3f3f 46 3c f4010000",
    SecurityGroup="??",
    ProductType="F",
    DeltaProtectionTime=60,
    DeltaProtectionVolume=500,
)
RECORD = [
    part("01 0b000000", AlgorithmicTradeIndicator=1, ClientID=11),
    part(text("00P00", 5) + "00 0c000000 0d000000", Account="00P00", DEAFlag=0, DecisorID=12, ExecutorID=13),
    part(
        "01" + text("T901", 4) + text("MNEM", 10),
        LiquidityProvisionActivity=1,
        GiveInMember="T901",
        FirmMnemonic="MNEM",
    ),
    part(text("ALLOC", 18) + "44 0e00", AllocText="ALLOC", LastCapacity="D", SelfMatchPreventionID=14),
    part("50 33", Persistence="P", SelfMatchPreventionType="3"),
]
CLIENT_DATA = [*RECORD, part(text("MINE", 15), ClientDataReference="MINE")]
TRADE = [
    *(SEQUENCE, CODE, TIME),
    part(
        text("XMRV", 4) + "64 4d000000 4d",
        MarketSegmentID="XMRV",
        TradingSessionID=100,
        TrdMatchID=77,
        TradeType="M",
    ),
    part("a01ce9ffffffffff 28000000", LastPx=Decimal("-1.5"), LastQty=40),
    part("87d6120000000000", GrossTradeAmt=Decimal("123.4567")),
    part(
        "31 30 01 5a 4c000000",
        Designation="1",
        MarketMechanism="0",
        AlgoFlag=1,
        TransactionCategory="Z",
        StrategyTrdMatchID=76,
    ),
]
OWN_LEG = [
    VENUE_ID,
    DAY,
    *PLACE,
    *PROGRESS,
    part("31 50", CCPCode="1", AggressorIndicator="P"),
    REQUEST,
    DATA_ID,
]
PUBLIC_LEG = [
    second(*each) for each in (part("63000000", SecondaryOrderID=99), DAY, *PLACE, part("01", RetailClFlag=1))
]
DETAIL = [
    part("01 42 43", LastChangeFlag=1, BencRfptFlag="B", TradePriceCondition="C"),
    part("44 45 46", PreTradeTransparencyWaiver="D", DeferralWaiver="E", PostDeferralPublicationType="F"),
    part("0100000000000000 0200000000000000 03000000", PublishDateAndTime=1, TradeDate=2, TradeSessionDate=3),
    part("4d 4b000000 04000000", AmendedTradeType="M", ExecRefID=75, AmendedTradeDate=4),
    part(
        text("T902351note", 22) + "00",
        Broker="T902",
        BrokerTrader="351",
        BrokerText="note",
        CancelPreAmendment=0,
    ),
]
FULL_LEG = [
    *OWN_LEG,
    *RECORD,
    part(
        text("T900352S", 8) + "05000000" + text("CCV", 20),
        Member="T900",
        Trader="352",
        SubMember="S",
        CrossID=5,
        CCV="CCV",
    ),
    part("ea030000" + text("T903", 4) + "01", OrderSecurityCode=1002, ExternalMember="T903", RiskReduction=1),
]

# Each name with its length and type as the first three bytes, and then its fields.
MESSAGES = {
    "Logon": (
        "3800 41",
        part(text("T900351", 7) + text("secret", 10), Username="T900351", Password="secret"),
        part(text("TAIC1", 25) + "2a000000", SoftwareName="TAIC1", ExpectedSequenceNumber=42),
        part(
            "60" + text("B1.6", 6), SessionStatus=1, ContractStatus=1, ContractList=0, ProtocolVersion="B1.6"
        ),
    ),
    "LogonResponse": (
        "1d00 08",
        part("00000000 1e" + text("B1.6", 6), SequenceNumber=0, HeartBtInt=30, ProtocolVersion="B1.6"),
        part("54 4d33 db4c0000", TestProductionInd="T", EnvironmentCode="M3", SessionDate=19675),
        part("2a000000 2b000000", ExpectedSequenceNumber=42, SequenceNumberTo=43),
    ),
    "Logout": ("0300 35",),
    "LogoutResponse": ("0800 0b", SEQUENCE, part("11", LogoutReason=17)),
    "Heartbeat": ("0700 30", SEQUENCE),
    "NetworkStatus": ("0800 0a", SEQUENCE, part("02", NetworkStatusValue=2)),
    "Reject": (
        "4900 0d",
        SEQUENCE,
        part("1f" + text("slow", 58), SessionRejectReason=31, Text="slow"),
        part("1f004439300000", MsgRejectedReference="1f004439300000"),
    ),
    "BusinessMessageReject": (
        "5600 6a",
        *(
            SEQUENCE,
            TIME,
            part("44 1e" + text("no", 65), RefMsgType=0x44, BusinessRejectReason=30, Text="no"),
            REQUEST,
        ),
    ),
    "TradingSessionStatus": (
        "1200 68",
        *(SEQUENCE, part("64 09 04", TradingSessionID=100, TradingSessionSubID=9, TradSesStatus=4), TIME),
    ),
    "News": ("5500 42", SEQUENCE, part(text("Hello", 78), NewsText="Hello")),
    "SecurityStatus": (
        "2500 66",
        *(SEQUENCE, CODE, TIME, part("12 65", SecurityTradingStatus=18, NonAvailabilityReason=101)),
        part("40420f0000000000 0100000000000000", HighLimitPrice=1, LowLimitPrice=Decimal("0.000001")),
    ),
    "FamilyStatus": (
        "1800 89",
        *(SEQUENCE, part(text("ZZFAM", 7), SecurityGroup="ZZ", FamilyCode="FAM"), TIME),
        part("11 00", SecurityTradingStatus=17, NonAvailabilityReason=0),
    ),
    "SecurityListCancellation": (
        "3500 78",
        *(SEQUENCE, part(text("BMEXXMRV", 8), MarketID="BMEX", MarketSegmentID="XMRV"), CODE),
        part(text("FZZ", 22) + text("XX0000000001", 12), Symbol="FZZ", SymbolISIN="XX0000000001"),
    ),
    "ClientDataParameters": ("5100 6f", REQUEST, DATA_ID, *CLIENT_DATA),
    "ClientDataAck": ("5600 87", SEQUENCE, REQUEST, part("01", Status=1), DATA_ID, *CLIENT_DATA),
    "DeltaProtectionParameters": ("0f00 86", REQUEST, DELTA),
    "DeltaProtectionAck": ("1400 88", SEQUENCE, REQUEST, part("00", Status=0), DELTA),
    "NewOrder": ("1f00 44", REQUEST, CODE, DATA_ID, *TERMS, part("33", TimeInForce="3")),
    "NewOrderWithClientData": ("6500 45", REQUEST, CODE, *TERMS, part("30", TimeInForce="0"), *CLIENT_DATA),
    "ModifyOrder": ("1e00 47", REQUEST, CODE, *TERMS, DATA_ID),
    "ModifyOrderWithClientData": ("6400 48", REQUEST, CODE, *TERMS, *CLIENT_DATA),
    "CancelOrder": ("0f00 46", REQUEST, CODE, OWN_ID),
    "OrderStatus": (
        "4100 02",
        SEQUENCE,
        CODE,
        TIME,
        VENUE_ID,
        DAY,
        part("31", Side="1"),
        *PLACE,
        *OUTCOME,
        REQUEST,
        DATA_ID,
    ),
    "OrderCancelReject": (
        "1a00 39",
        *(
            SEQUENCE,
            TIME,
            OWN_ID,
            part("50 32 48", OrdStatus="P", CxlRejResponseTo="2", CxlRejReason="H"),
            REQUEST,
        ),
    ),
    "OrderCancellation": ("1b00 01", SEQUENCE, CODE, TIME, VENUE_ID, DAY),
    "MassCancel": (
        "1500 71",
        *(REQUEST, part(text("00P00??", 7), Account="00P00", SecurityGroup="??"), CODE),
        part("4f 3f 54", ProductType="O", Side="?", OrderOrQuoteCancel="T"),
    ),
    "MassCancelComplete": (
        "1500 72",
        SEQUENCE,
        TIME,
        part("02 4e", TradingUnit=2, OrderOrQuoteCancel="N"),
        REQUEST,
    ),
    "MassCancelReject": ("1100 73", SEQUENCE, TIME, part("02 47", TradingUnit=2, MassCancelRejectReason="G")),
    "NewQuote": (
        "2500 53",
        *(REQUEST, CODE, DATA_ID, part("05000000 40420f0000000000", BidSize=5, BidPx=1)),
        part("00000000 0000000000000080", AskSize=0),  # no ask price
    ),
    "ModifyQuote": (
        "1d00 61",
        REQUEST,
        CODE,
        DATA_ID,
        part("40420f0000000000 80841e0000000000", BidPx=1, AskPx=2),
    ),
    "CancelQuote": ("0d00 5a", REQUEST, CODE, DATA_ID),
    "QuoteStatus": (
        "5f00 06",
        *(SEQUENCE, CODE, TIME, VENUE_ID, part("0b000000", SecondaryOrderID2=11), *PLACE),
        part("04000000 80841e0000000000 09000000", Priority2=4, Price2=2, DisplayQty2=9),
        *OUTCOME,
        part("08000000 01000000 09000000", OrderID2=8, SecondaryExecID2=1, OrderQty2=9),
        *(part("30 20 41", OrdStatus2="0", OrdRejReason2="", ExecType2="A"), REQUEST, DATA_ID),
    ),
    "QuoteCancellation": ("1b00 05", SEQUENCE, CODE, TIME, VENUE_ID, part("0b000000", SecondaryOrderID2=11)),
    "BuyExecution": ("6600 12", *TRADE, *OWN_LEG),
    "SellExecution": ("6600 14", *TRADE, *OWN_LEG),
    "CombinedBuyExecution": ("7f00 13", *TRADE, *OWN_LEG, *PUBLIC_LEG),
    "CombinedSellExecution": ("7f00 15", *TRADE, *PUBLIC_LEG, *OWN_LEG),
    "TwoSidedExecution": ("9300 17", *TRADE, *OWN_LEG, *(second(*each) for each in OWN_LEG)),
    "FullBuyExecution": ("0201 1a", *TRADE, *DETAIL, *FULL_LEG),
    "FullSellExecution": ("0201 1c", *TRADE, *DETAIL, *FULL_LEG),
    "FullTwoSidedExecution": ("9101 1e", *TRADE, *DETAIL, *FULL_LEG, *(second(*each) for each in FULL_LEG)),
}


def written(name):
    header, *parts = MESSAGES[name]
    raw = bytes.fromhex(header + "".join(hex_bytes for hex_bytes, _ in parts))
    return raw, {field: value for _, fields in parts for field, value in fields.items()}


@pytest.mark.parametrize("name", DIALECT.dictionary.messages)
def test_every_message_reads_and_writes_as_its_bytes(name):
    raw, fields = written(name)
    [message] = CODEC.framer().feed(raw)
    assert (message.name, message.problem) == (name, None)
    assert {field: message.fields[field] for field in fields} == fields
    assert CODEC.encode(name, fields) == raw


def test_a_status_is_a_character_and_a_network_value_a_number():
    assert CODEC.encode("OrderStatus", {"OrdStatus": "New"})[56] == 0x30
    assert CODEC.encode("NetworkStatus", {"NetworkStatusValue": "Down"})[7] == 0x02


def test_empty_flags_and_prices_are_left_out_and_nul_padding_is_read_too():
    assert "AskPx" not in CODEC.decode(written("NewQuote")[0]).fields
    unset = CODEC.encode("ClientDataParameters", {})
    assert unset[9] == 0xFF and "AlgorithmicTradeIndicator" not in CODEC.decode(unset).fields
    assert CODEC.decode(written("News")[0].replace(b" ", b"\x00")).text("NewsText") == "Hello"


def test_times_and_dates_are_shown_as_such():
    message = CODEC.decode(written("OrderStatus")[0])
    assert DIALECT.dictionary.meaning(message, "TransactionDateAndTime") == "2023-11-14 22:13:20.000"
    assert DIALECT.dictionary.meaning(message, "EntryDate") == "2023-11-14"


def test_the_password_is_masked_in_the_bytes_and_the_fields():
    raw, _ = written("Logon")
    masked = CODEC.masked(CODEC.decode(raw))
    assert masked.raw == raw.replace(b"secret", b"******") and masked.text("Password") == "******"


@pytest.mark.parametrize(
    ("name", "field", "value"),
    [
        ("Logon", "SoftwareName", "X" * 26),
        ("NewOrder", "Price", "1.0000001"),
        ("NewOrder", "ClientDataID", 65_536),
        ("NewOrder", "OrderQty", -1),
    ],
)
def test_a_value_that_does_not_fit_is_refused_by_name(name, field, value):
    with pytest.raises(BadInputError, match=field):
        CODEC.encode(name, {field: value})


def test_a_message_with_no_layout_is_skipped_by_its_size_and_1301_bytes_are_impossible():
    contract_list = bytes.fromhex("2c01 79") + bytes(297)
    skipped, following = CODEC.framer().feed(contract_list + written("Heartbeat")[0])
    assert (skipped.name, skipped.type, following.name) == ("Unknown", "0x79", "Heartbeat")
    assert "1301 bytes is impossible" in CODEC.framer().feed(bytes.fromhex("1505 42"))[0].problem


def test_an_override_moves_a_field_on_the_wire():
    swapped = {"length": "15", "layout": ["3 4 OrderID uint", "7 8 @Request"]}
    codec = load_dialect("meff.binary", {"mine.yaml": {"messages": {"CancelOrder": swapped}}}).codec
    assert codec.encode("CancelOrder", written("CancelOrder")[1]) == bytes.fromhex(
        "0f0046 07000000 39300000 e9030000"
    )
