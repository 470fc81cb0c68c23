"""Native messages against bytes that are written out from the specification's tables, not by the codec."""

from decimal import Decimal

import pytest

from protocols.dialect import load_dialect
from protocols.errors import BadInputError

DIALECT = load_dialect("lse.native")
PRICE_9_5 = "80 d9 9f 38 00 00 00 00"
MINUS_ONE = "00 1f 0a fa ff ff ff ff"
TIME = "00 ca 9a 3b 05 00 00 00"  # 1,000,000,000 s and 5 ns

# Each sample: its name, its total length, its header, then {offset: (field, value, its bytes)}.
# Bytes are given in hex, or left out for text. Everything else in the message is zero.
SAMPLES = [
    ("Heartbeat", 4, "02 01 00 30", {}),
    ("Logon", 80, "02 4d 00 41", {
        4: ("Username", "USER1"), 29: ("Password", "old"), 54: ("NewPassword", "new"),
        79: ("MessageVersion", 1, "01")}),
    ("LogonReply", 38, "02 23 00 42", {4: ("LogonStatus", 3, "03"), 8: ("PasswordExpiryDayCount", "30")}),
    ("Logout", 24, "02 15 00 35", {4: ("Text", "twenty letters fit..")}),
    ("MissedMessageRequest", 9, "02 06 00 4d", {4: ("ApplID", 4, "04"), 5: ("LastMsgSeqNum", 258, "02 01")}),
    ("MissedMessageRequestAck", 5, "02 02 00 4e", {4: ("AckStatus", 2, "02")}),
    ("MissedMessageReport", 5, "02 02 00 50", {4: ("DownloadStatus", 1, "01")}),
    ("Reject", 59, "02 38 00 33", {
        4: ("RejectCode", 9901, "ad 26"), 8: ("Text", "Side"), 38: ("RefMsgType", "D"),
        39: ("ClOrdID", "C1")}),
    ("SystemStatus", 6, "02 03 00 6e", {4: ("ApplID", 1, "01"), 5: ("ApplStatus", 3, "03")}),
    ("NewOrderSingle", 125, "02 7a 00 44", {
        4: ("ClOrdID", "C1"), 45: ("AccountType", 3, "03"), 46: ("SecurityID", 133215, "5f 08 02"),
        50: ("Algorithm", 1, "04"), 51: ("PartyRoleQualifiers", 0x39, "39"), 52: ("OrdType", 2, "02"),
        53: ("TimeInForce", 10, "0a"), 54: ("ExpireTime", 10**9, "00 ca 9a 3b"), 58: ("Side", 2, "02"),
        59: ("OrderQty", 1000, "e8 03"), 63: ("DisplayQty", 100, "64"),
        67: ("Price", Decimal("9.5"), PRICE_9_5), 75: ("OrderCapacity", 2, "02"), 76: ("AutoCancel", 1, "01"),
        77: ("OrderSubType", 55, "37"), 78: ("PreTradeAnonymity", 1, "01"),
        87: ("PassiveOnlyOrder", 99, "63"),
        101: ("ExecutingTrader", 2**32 - 1, "ff ff ff ff"), 105: ("Offset", -2, "fe ff ff ff")}),
    ("OrderCancelReplaceRequest", 116, "02 71 00 47", {
        24: ("OrigClOrdID", "C1"), 44: ("OrderID", "004Xj7Wu76ta"), 66: ("OrderQty", 5, "05"),
        74: ("Price", Decimal("9.5"), PRICE_9_5), 93: ("Side", 1, "01"), 94: ("StopPx", -1, MINUS_ONE),
        112: ("MinQty", 2, "02")}),
    ("OrderCancelRequest", 73, "02 46 00 46", {
        4: ("ClOrdID", "C2"), 56: ("SecurityID", 7, "07"), 62: ("Side", 1, "01"), 63: ("RFQID", "R1")}),
    ("OrderMassCancelRequest", 46, "02 2b 00 71", {
        24: ("MassCancelRequestType", 15, "0f"), 31: ("MarketSegmentID", "SET1"),
        35: ("MassCancelScope", 3, "03")}),
    ("Quote", 81, "02 4e 00 53", {
        40: ("BidPx", Decimal("9.5"), PRICE_9_5), 48: ("BidSize", 1, "01"), 60: ("OfferSize", 2, "02"),
        78: ("DEA", 1, "01"), 79: ("TraderQualifier", 3, "30"), 80: ("PeggedExecInst", 1, "01")}),
    ("ExecutionReport", 155, "02 98 00 38", {
        4: ("ApplID", 2, "02"), 5: ("ApplSeqNum", 9, "09"), 9: ("ExecID", "E1"), 21: ("ClOrdID", "C1"),
        41: ("OrderID", "01hbIXLE8st"), 53: ("ExecType", "F"), 66: ("OrdStatus", 6, "06"),
        71: ("LastPx", Decimal("9.5"), PRICE_9_5), 79: ("LastQty", 3, "03"), 83: ("LeavesQty", 4, "04"),
        87: ("RFPT", 1, "20"), 96: ("ExecRestatementReason", 100, "64"),
        118: ("TradeLiquidityIndicator", "R"),
        119: ("TradeMatchID", "GGXICR4MS8", "2c 01 c0 a4 37 01"), 127: ("TransactTime", 10**18 + 5, TIME),
        135: ("LastMkt", 21, "15"), 139: ("MDEntryID", "P1")}),
    ("OrderCancelReject", 63, "02 3c 00 39", {29: ("OrderID", "NONE"), 41: ("CxlRejReason", 1501, "dd 05")}),
    ("OrderMassCancelReport", 56, "02 35 00 72", {
        29: ("MassCancelResponse", 7, "07"), 38: ("TransactTime", 10**18 + 5, TIME)}),
    ("BusinessMessageReject", 63, "02 3c 00 6a", {9: ("RejectCode", 9998, "0e 27"), 13: ("ClOrdID", "C1")}),
    ("QuoteRequest", 184, "02 b5 00 61", {
        9: ("QuoteReqID", "Q1"), 19: ("OrderBook", 11, "0b"), 20: ("PrivateQuote", 2, "02"),
        34: ("MarketMakers", "A|B"), 140: ("QuoteRequestType", 1, "01"), 160: ("MarketMakerRank", 5, "05")}),
    ("QuoteRequestReject", 114, "02 6f 00 62", {23: ("OrderBook", 11, "0b"), 104: ("RFQID", "R1")}),
    ("QuoteStatusReport", 147, "02 90 00 63", {
        39: ("QuoteStatus", 1, "01"), 40: ("QuoteRejectReason", -1, "ff ff ff ff"),
        44: ("OrderBook", 11, "0b"), 105: ("RFQID", "R1")}),
    ("RFQQuote", 146, "02 8f 00 64", {55: ("OfferPx", Decimal("9.5"), PRICE_9_5), 102: ("OfferID", "O1")}),
    ("QuoteAck", 69, "02 42 00 65", {63: ("QuoteAckStatus", 2, "02"), 68: ("OrderBook", 11, "0b")}),
    ("QuoteResponse", 92, "02 59 00 66", {
        39: ("QuoteRespType", 1, "01"), 57: ("OrderBook", 11, "0b"), 58: ("BidID", "B1")}),
    ("RFQExecutionReport", 157, "02 9a 00 67", {
        43: ("ExecType", "H"), 44: ("DecimalTVTIC", 2**64 - 1, "ff" * 8), 128: ("ExecRefID", "E1")}),
    ("NewOrderCross", 151, "02 94 00 43", {
        24: ("CrossType", 8, "08"), 66: ("BuyPartyRole", 17, "11"), 81: ("SellClOrdID", "C1"),
        123: ("SellLiquidityProvision", 1, "02"), 141: ("Price", Decimal("9.5"), PRICE_9_5)}),
    ("CrossOrderCancelRequest", 125, "02 7a 00 48", {24: ("OrigCrossID", "X1"), 105: ("ClOrdID", "C2")}),
]  # fmt: skip


@pytest.mark.parametrize(("name", "total", "header", "parts"), SAMPLES, ids=[sample[0] for sample in SAMPLES])
def test_sample(name, total, header, parts):
    raw = bytearray(bytes.fromhex(header).ljust(total, b"\x00"))
    for offset, (_, value, *written) in parts.items():
        stored = bytes.fromhex(written[0]) if written else value.encode()
        raw[offset : offset + len(stored)] = stored
    fields = {field: value for field, value, *_ in parts.values()}
    assert DIALECT.codec.encode(name, fields) == raw
    [message] = DIALECT.codec.framer().feed(bytes(raw))
    assert (message.name, message.problem) == (name, None)
    assert {field: message.fields[field] for field in fields} == fields
    starts = {span.name: span.start for span in DIALECT.codec.spans(message)}
    assert [starts[field] for field in fields] == list(parts)


def test_every_message_has_a_sample():
    assert {sample[0] for sample in SAMPLES} == set(DIALECT.dictionary.messages)


def decoded(name, **fields):
    return DIALECT.codec.decode(DIALECT.codec.encode(name, fields))


def test_ids_are_shown_in_both_forms():
    report = decoded("8", OrderID="01hbIXLE8st", MDEntryNumber=61512470073704470, DecimalTVTIC=73120274710544)
    assert report.get("OrderNumber") == 23057063777141547
    assert report.get("MDEntryID") == "004Xj7Wu76ta"
    assert report.get("TradeMatchID") == "G5DIF33YV0"


@pytest.mark.parametrize("order_id", ["", "NONE", "not-base-62"])
def test_what_is_no_id_gets_no_number(order_id):
    assert "OrderNumber" not in decoded("OrderCancelReject", OrderID=order_id).fields


def test_a_trade_id_with_a_wrong_digit_is_refused():
    with pytest.raises(BadInputError, match="TradeMatchID"):
        decoded("ExecutionReport", TradeMatchID="lower")


def test_the_qualifiers_pack_as_in_the_worked_example():
    order = decoded("D", ClientQualifier="Firm", DecisionMakerQualifier="Algorithm", TraderQualifier="Person")
    assert order.raw[51] == 0x39


def test_a_wrong_first_byte_is_explained():
    [message] = DIALECT.codec.framer().feed(b"8=FIXT.1.1")
    assert message.problem == "StartOfMessage is wrong: no message starts here"


def test_a_logon_with_an_impossible_length_keeps_no_password():
    logon = DIALECT.codec.encode("Logon", {"Username": "U", "Password": "s3cret!x", "NewPassword": "0ther!"})
    [stored] = map(DIALECT.codec.masked, DIALECT.codec.framer().feed(b"\x02\xff\xff" + logon[3:]))
    assert stored.raw[29:60] == b"********" + bytes(17) + b"******"
