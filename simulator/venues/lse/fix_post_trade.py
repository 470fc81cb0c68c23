"""The FIX post-trade gateway: a report for each side of each trade, downloads, cancels and contras."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from protocols.message import Message, walk
from simulator.fix.fields import moment, read_code, read_side, read_time
from simulator.gateway import SavedSeries
from simulator.market_events import TradeReport
from simulator.model import HOUSE, Order, Reason, RefusedError, Side, Trade, User
from simulator.venues.lse.fix_fields import (
    instrument_fields,
    parties,
    party,
    require,
    trade_parties,
    trade_type,
)
from simulator.venues.lse.fix_session import LseFixGateway
from simulator.venues.lse.market import LseMarket
from simulator.venues.lse.reference import base62, partition_of, reject_code

_FILTERS = (
    "ExecType",
    "TrdType",
    "TrdSubType",
    "SecurityID",
    "Side",
    "MatchType",
    "ClOrdID",
    "OrderID",
    "Account",
)
_ACK_REPEATS = (
    *("TradeID", "FirmTradeID", "TradeHandlingInstr", "TradeReportType", "TradeReportTransType", "TrdType"),
    *("TransactTime", "SecurityID", "SecurityIDSource"),
)
_MATCH_TYPES = {"auction": "Auction", "rfq": "RFQ", "contra": "Reported"}
_NO_CAPACITY = "no capacity"


class PostTradeGateway(LseFixGateway):
    comp_id = "PTGW"

    def __init__(self, name: str, market: LseMarket, users: Sequence[User]) -> None:
        super().__init__(name, market, users)
        self._today: dict[str, list[dict[str, Any]]] = {user.firm: [] for user in users}
        self._numbers = Counter[int]()
        self.handlers |= {
            "TradeCaptureReport": self._firm_report,
            "TradeCaptureReportRequest": self._download,
        }

    def saved_session(self) -> dict[str, Any]:
        return super().saved_session() | {"partitions": list(self._numbers.items())}

    def restore_session(self, saved: Mapping[str, Any], series: Mapping[str, SavedSeries]) -> None:
        super().restore_session(saved, series)
        self._numbers.update(dict(saved.get("partitions", ())))

    def on_report(self, report: object) -> None:
        if not isinstance(report, TradeReport):
            return
        for order in (report.trade.buy, report.trade.sell):
            if order.owner.firm in self._today:
                partition = partition_of(order.instrument)
                self._numbers[partition] += 1
                fields = {"ApplID": partition, "ApplSeqNum": self._numbers[partition]}
                fields |= _trade_fields(report.trade, order)
                self._today[order.owner.firm].append(fields)
                last = {"ApplLastSeqNum": self._numbers[partition] - 1 or None}
                self.send_to_firm(order.owner.firm, "TradeCaptureReport", fields | last)

    def _download(self, user: User, message: Message) -> None:
        kind = self.dictionary.meaning(message, "TradeRequestType")
        found = [fields for fields in self._today[user.firm] if kind == "All" or self._fits(fields, message)]
        result = (
            "TypeNotSupported" if kind not in ("All", "Matching") else "Successful" if found else "NoMatch"
        )
        found = found if result == "Successful" else []
        request = {"TradeRequestID": message.text("TradeRequestID")}
        ack = {
            "TradeRequestType": message.text("TradeRequestType"),
            "TradeRequestStatus": "Accepted" if found else "Rejected",
            "TradeRequestResult": result,
            "TotNumTradeReports": len(found) or None,
        }
        self.send(user, "TradeCaptureReportRequestAck", request | ack)
        for fields in found:
            last = {"LastRptRequested": "Y" if fields is found[-1] else None}
            self.send(user, "TradeCaptureReport", fields | request | last)

    def _fits(self, fields: dict[str, Any], request: Message) -> bool:
        held = list(walk(fields))
        wanted = [(name, value) for name, value in walk(request.fields) if name in (*_FILTERS, "PartyID")]
        return all(
            any(name == key and self.dictionary.same(name, value, found) for key, found in held)
            for name, value in wanted
        )

    def _firm_report(self, user: User, message: Message) -> None:
        if read_code(self.dictionary, message, "TradeReportType") == "Cancel":
            self._cancel(user, message)
        elif self.dictionary.meaning(message, "TrdType") == "PreviousDayContra":
            self._contra(user, message)
        else:
            raise RefusedError(
                Reason.OTHER, "Only a same-day cancel or a previous-day contra may be reported"
            )

    def _cancel(self, user: User, message: Message) -> None:
        require(message, "TradeID")
        trade = self.market.find_trade(message.text("TradeID"))
        if trade.instrument is not self.instrument(message):
            raise RefusedError(Reason.OTHER, "The instrument is not the trade's")
        sides = [read_side(self.dictionary, entry) for entry in message.group("NoSides")]
        self.market.post_trade.check_cancel(user, trade, sides)
        self._acknowledge(user, message, TrdRptStatus="Accepted", MatchStatus="Matched")
        self.market.post_trade.cancel(trade, sides)

    def _contra(self, user: User, message: Message) -> None:
        require(message, "FirmTradeID", "TrdSubType", "TransactTime", "LastQty", "LastPx", "SettlDate")
        entries = message.group("NoSides")
        entries.sort(key=lambda entry: "ExecutingFirm" not in parties(self.dictionary, entry))
        if [*sorted(read_side(self.dictionary, entry) for entry in entries)] != [*Side]:
            raise RefusedError(Reason.OTHER, "A contra needs a buy side and a sell side")
        own_roles, other_roles = (parties(self.dictionary, entry) for entry in entries)
        counterparty = {user.firm: user, HOUSE.firm: HOUSE}.get(other_roles.get("Counterparty", ""))
        if own_roles.get("ExecutingFirm") != user.firm or counterparty is None:
            raise RefusedError(
                Reason.OTHER, "One side must name the firm, and the other a known counterparty"
            )
        if not entries[0].text("OrderCapacity"):
            raise RefusedError(_NO_CAPACITY, "The executing firm's side has no capacity")
        own, other = (
            self._side_of(user, message, entries[0]),
            self._side_of(counterparty, message, entries[1]),
        )
        traded_at = read_time(message.text("TransactTime"))
        self.market.post_trade.check_contra(own, traded_at, read_time(message.text("SettlDate")))
        size = {"LastQty": own.quantity, "LastPx": own.price}
        self._acknowledge(user, message, TrdRptStatus="Accepted", MatchStatus="Unmatched", **size)
        self.market.post_trade.contra(own, other, traded_at, message.text("FirmTradeID"))

    def _side_of(self, owner: User, message: Message, entry: Message) -> Order:
        details = {name: entry.text(name) for name in ("Account", "AccountType", "OrderCapacity")}
        terms = read_side(self.dictionary, entry), message.number("LastQty"), message.price("LastPx")
        return Order(owner, self.instrument(message), *terms, details=details)

    def refuse(self, user: User, message: Message, refusal: RefusedError) -> None:
        code = 7806 if refusal.reason == _NO_CAPACITY else reject_code(refusal)
        self._acknowledge(
            user, message, TrdRptStatus="Rejected", TradeReportRejectReason=code, Text=refusal.text
        )

    def _acknowledge(self, user: User, message: Message, **outcome: object) -> None:
        repeated = {name: value for name in _ACK_REPEATS if (value := message.text(name))}
        self.send(
            user, "TradeCaptureReportAck", {"TradeHandlingInstr": "Confirmation", **repeated, **outcome}
        )


def _trade_fields(trade: Trade, order: Order) -> dict[str, Any]:
    report_id = f"{trade.id}{order.side[0]}"
    fields = instrument_fields(trade.instrument) | {
        "TradeReportID": report_id,
        "TradeID": trade.id,
        "DecimalTVTIC": trade.number,
        "TradeLinkID": trade.order(trade.aggressor).id if trade.aggressor else trade.id,
        "TradeHandlingInstr": "Confirmation",
        "TradeReportType": "Submit",
        "ExecType": "Trade",
        "TradeReportTransType": "New",
        "MatchStatus": "Matched",
        "ClearingType": 0,
        "NovatedIndicator": 0,
        "TrdType": trade_type(trade),
        "TransactTime": moment(trade.time),
        "LastQty": trade.quantity,
        "LastPx": trade.price,
        "MatchType": _MATCH_TYPES.get(trade.kind, "Continuous"),
        "NoSides": [_side_fields(trade, order)],
    }
    if trade.kind == "contra":
        fields["TrdSubType"] = "PC"
    if trade.details.get("reporter") is order.side:
        fields |= {"FirmTradeID": trade.details["FirmTradeID"], "TradeReportTransType": "Replace"}
    if trade.busted:
        fields |= {
            "TradeReportID": f"{report_id}X",
            "TradeReportRefID": report_id,
            "ExecType": "TradeCancel",
            "TradeReportType": "Cancel" if trade.details.get("cancelled_by_parties") else "Break",
            "TradeReportTransType": "Cancel",
            "MatchStatus": "Unmatched",
        }
    return fields


def _side_fields(trade: Trade, order: Order) -> dict[str, Any]:
    execution = trade.executions.get(order.side)
    others = [entry for entry in trade_parties(order, trade) if entry["PartyRole"] != "1"]
    return {
        "Side": order.side,
        "SideExecID": base62.as_text(execution) if execution else None,
        "NoPartyIDs": [party("ExecutingFirm", order.owner.firm), *others],
        "OrderCategory": {"rfq": "RFQ", "contra": "Reported"}.get(
            trade.kind, "Quote" if order.quote else "Order"
        ),
        "OrderID": order.id,
        "ClOrdID": order.client_id,
        **{name: order.details.get(name) for name in ("Account", "OrderCapacity", "AccountType")},
    }
