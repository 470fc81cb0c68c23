"""Executable quotes and requests for quote on the native gateway."""

from dataclasses import replace
from typing import Any

from protocols.message import Message
from simulator.fix.fields import QUOTE_PREFIXES, moment
from simulator.market_events import Cause, Change, OrderReport, QuoteReport
from simulator.model import Order, Quote, Reason, RefusedError, Status, User
from simulator.venues.lse.market import EXECUTABLE_QUOTE, MassCancel, MassCancelReport
from simulator.venues.lse.native_fields import common_fields, other_firm, read_details, read_side
from simulator.venues.lse.native_partitions import RealTimeChannel
from simulator.venues.lse.native_session import BadFieldError
from simulator.venues.lse.reference import PARTITIONS, partition_of
from simulator.venues.lse.rfqs import Rfq, RfqDeclined, RfqEnded, RfqOpened

_NO_REJECT_CODE = -1


class NativeQuotes:
    def __init__(self, channel: RealTimeChannel) -> None:
        self._channel, self._dictionary = channel, channel.dictionary
        self._market, self._rfqs = channel.market, channel.market.rfqs
        self._rfqs.makers += channel.users.values()
        channel.handlers |= {
            "Quote": self._enter,
            "RFQQuote": self._answer,
            "QuoteRequest": self._ask,
            "QuoteRequestReject": self._decline,
            "QuoteResponse": self._respond,
        }

    def _read_quote(self, user: User, message: Message, client_id: str) -> Quote:
        details, instrument = read_details(self._dictionary, message), self._channel.instrument(message)
        sides = [
            Order(
                user, instrument, side, size, message.price(f"{prefix}Px"), client_id, details=dict(details)
            )
            for side, prefix in QUOTE_PREFIXES.items()
            if (size := message.number(f"{prefix}Size"))
        ]
        return Quote(user, instrument, client_id, sides, EXECUTABLE_QUOTE, details=details)

    def _enter(self, user: User, message: Message) -> None:
        quote = self._read_quote(user, message, message.text("ClOrdID"))
        resting = self._market.quotes.get((user, quote.instrument, quote.slot))
        for order in quote.sides:
            if resting and (old := resting.side(order.side)) and old.live:
                unchanged = (old.price, old.leaves) == (order.price, order.quantity)
                order.number = old.number
                order.details |= {"requoted": True, "unchanged": unchanged}
        try:
            self._market.enter_quote(quote)
        except RefusedError as refusal:
            self._market.reject(quote.sides[0], refusal)

    def cancel(self, quote: Quote, client_id: str) -> None:
        if self._market.quotes.get((quote.owner, quote.instrument, quote.slot)) is not quote:
            raise RefusedError(Reason.TOO_LATE, "The quote has been replaced or cancelled")
        if not any(order.live for order in quote.sides):
            raise RefusedError(Reason.TOO_LATE, "The quote has traded")
        for order in quote.sides:
            order.client_id = client_id
        self._market.withdraw_quote(quote)
        if rfq := quote.details.get("rfq"):
            self._acknowledge(rfq, quote, client_id)

    def cancel_many(self, request: MassCancel) -> None:
        for partition in [partition_of(request.instrument)] if request.instrument else PARTITIONS:
            self._market.publish(MassCancelReport(request, partition))
            for quote in list(self._market.quotes.values()):
                meant = any(
                    order.live and request.covers(replace(order, quote=None)) for order in quote.sides
                )
                if meant and quote.on_book and partition_of(quote.instrument) == partition:
                    self.cancel(quote, request.client_id)

    def _ask(self, user: User, message: Message) -> None:
        automatic = self._dictionary.meaning(message, "QuoteRequestType").startswith("Automatic")
        if message.number("MarketMakerRank") and not automatic:
            raise BadFieldError("MarketMakerRank")
        details = read_details(self._dictionary, message)
        terms = read_side(self._dictionary, message), message.number("OrderQty"), message.text("QuoteReqID")
        rfq = Rfq(user, self._channel.instrument(message), *terms, automatic=automatic, details=details)
        rfq.limit, rfq.expires_at = message.price("Price") or None, message.number("ExpireTime") or None
        rfq.delay_seconds, rfq.min_quotes = (
            message.number("RFQExecutionDelay"),
            message.number("RFQMinQuotes"),
        )
        self._rfqs.request(rfq)

    def _answer(self, user: User, message: Message) -> None:
        quote = self._read_quote(user, message, message.text("QuoteMsgID"))
        self._rfqs.quote(self._rfqs.find(message.text("RFQID")), quote)

    def _decline(self, user: User, message: Message) -> None:
        self._rfqs.decline(self._rfqs.find(message.text("RFQID")), user)

    def _respond(self, user: User, message: Message) -> None:
        rfq, response = self._rfqs.find(message.text("RFQID"), user), message.get("QuoteRespType")
        if self._dictionary.same("QuoteRespType", response, "End"):
            self._rfqs.end(rfq)
        elif self._dictionary.same("QuoteRespType", response, "Hit") and not rfq.automatic:
            terms = read_side(self._dictionary, message), message.number("OrderQty"), message.price("Price")
            chosen = [message.text(name) for name in ("BidID", "OfferID") if message.text(name)]
            self._rfqs.hit(rfq, message.text("QuoteMsgID"), *terms, chosen)
        else:
            raise RefusedError(Reason.OTHER, "That response is not simulated for this request")

    def refusal(self, message: Message, code: int) -> tuple[str, dict[str, Any]] | None:
        """The answer to a refused RFQ message; None for any other."""
        if message.name in ("QuoteRequest", "QuoteRequestReject"):
            names = "QuoteReqID", "RFQID", "SecurityID", "Side", "OrderQty", "MarketMakers"
            echoed = {name: message.get(name) for name in names}
            return "QuoteRequestReject", echoed | {"QuoteRequestRejectReason": code}
        fields = {name: message.get(name) for name in ("QuoteMsgID", "RFQID")} | {"QuoteRejectReason": code}
        if message.name == "RFQQuote":
            return "QuoteAck", fields | {"QuoteAckStatus": "Rejected"}
        if message.name == "QuoteResponse":
            return "QuoteStatusReport", fields | {"QuoteStatus": "Rejected"}
        return None

    def takes(self, report: object) -> bool:
        """Pass on what concerns an RFQ. True for an order's report that gets no ordinary execution report."""
        if isinstance(report, OrderReport):
            return self._order_changed(report)
        if isinstance(report, QuoteReport) and report.change is Change.NEW and "rfq" in report.quote.details:
            self._quoted(report.quote.details["rfq"], report.quote)
        elif isinstance(report, RfqOpened):
            self._opened(report.rfq)
        elif isinstance(report, RfqDeclined):
            self._notify(report.rfq, [report.rfq.owner], "QuoteRequestReject", _subject(report.rfq))
        elif isinstance(report, RfqEnded):
            fields = _subject(report.rfq) | {"QuoteRespType": report.outcome}
            self._notify(report.rfq, [report.rfq.owner, *report.rfq.makers], "QuoteResponse", fields)
        return False

    def _order_changed(self, report: OrderReport) -> bool:
        order, trade = report.order, report.trade
        if report.cause == Cause.REQUOTED or (report.change is Change.NEW and order.details.get("unchanged")):
            return True
        if "RFQID" not in order.details:
            return False
        if trade or report.cause:  # a maker's own cancel is answered by a quote ack alone
            fields = common_fields(report) | {
                name: order.details.get(name) for name in ("RFQID", "AccountType")
            }
            fields |= {"ContraFirm": other_firm(order, trade), "AvgPx": trade.price if trade else None}
            if report.change is Change.BUST and order.status is Status.NEW:
                fields |= {"OrdStatus": Status.CANCELLED, "LeavesQty": 0}  # MIT203 lists no New here
            self._channel.send_numbered(
                order.owner, partition_of(order.instrument), "RFQExecutionReport", fields
            )
        return True

    def _opened(self, rfq: Rfq) -> None:
        status = {"QuoteStatus": "Accepted", "QuoteRejectReason": _NO_REJECT_CODE}
        own = {"QuoteReqID": rfq.client_id, "ExpireTime": moment(rfq.expires_at or 0)}
        self._notify(rfq, [rfq.owner], "QuoteStatusReport", status | own)
        terms = {"OrderQty": rfq.quantity, "QuoteRequestType": "Automatic" if rfq.automatic else "Manual"}
        self._notify(rfq, rfq.makers, "QuoteRequest", _subject(rfq) | terms)

    def _quoted(self, rfq: Rfq, quote: Quote) -> None:
        self._acknowledge(rfq, quote, quote.client_id)
        fields = _side_ids(quote) | {"SecurityID": rfq.instrument.id}
        for order in quote.sides:
            prefix = QUOTE_PREFIXES[order.side]
            fields |= {f"{prefix}Px": order.price, f"{prefix}Size": order.quantity}
        self._notify(rfq, [rfq.owner], "RFQQuote", fields)

    def _acknowledge(self, rfq: Rfq, quote: Quote, client_id: str) -> None:
        fields = _side_ids(quote) | {"QuoteMsgID": client_id, "QuoteAckStatus": "Accepted"}
        self._notify(rfq, [quote.owner], "QuoteAck", fields)

    def _notify(self, rfq: Rfq, users: list[User], name: str, fields: dict[str, Any]) -> None:
        for user in users:
            self._channel.send_numbered(user, partition_of(rfq.instrument), name, {**fields, "RFQID": rfq.id})


def _subject(rfq: Rfq) -> dict[str, Any]:
    return {"SecurityID": rfq.instrument.id, "Side": rfq.side}


def _side_ids(quote: Quote) -> dict[str, Any]:
    return {f"{QUOTE_PREFIXES[order.side]}ID": order.id for order in quote.sides}
