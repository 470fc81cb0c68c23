"""Quotes and requests for quote on the FIX trading gateway."""

from typing import Any

from protocols.message import Message
from simulator.fix.fields import QUOTE_PREFIXES, moment, read_code, read_expiry, read_side
from simulator.market_events import Cause, Change, QuoteReport
from simulator.model import Order, Quote, Reason, RefusedError, Side, User
from simulator.venues.lse.fix_fields import (
    check_mifid_parties,
    instrument_fields,
    own_parties,
    party,
    read_details,
    require,
)
from simulator.venues.lse.fix_session import LseFixGateway
from simulator.venues.lse.market import EXECUTABLE_QUOTE, FIRM_QUOTE
from simulator.venues.lse.reference import PARTITIONS, partition_of, reject_code
from simulator.venues.lse.rfqs import Rfq, RfqDeclined, RfqEnded, RfqOpened


class FixQuotes:
    def __init__(self, gateway: LseFixGateway) -> None:
        self._gateway, self._send = gateway, gateway.send
        self._market, self._rfqs, self._dictionary = gateway.market, gateway.market.rfqs, gateway.dictionary
        self._rfqs.makers += gateway.users.values()
        self._trader_group = [party("TraderGroup", gateway.market.trader_group)]
        gateway.handlers |= {
            "Quote": self._quote,
            "QuoteCancel": self._cancel,
            "QuoteRequest": self._request,
            "QuoteRequestReject": self._decline,
            "QuoteResponse": self._respond,
        }

    def _quote(self, user: User, message: Message) -> None:
        require(message, "QuoteMsgID")
        details, instrument = read_details(self._dictionary, message), self._gateway.instrument(message)
        check_mifid_parties(self._dictionary, message)
        kind = read_code(self._dictionary, message, "QuoteType", FIRM_QUOTE)
        quote = Quote(
            user, instrument, message.text("QuoteMsgID"), [], kind, kind == EXECUTABLE_QUOTE, details
        )
        for side, prefix in QUOTE_PREFIXES.items():
            price, size = f"{prefix}Px", f"{prefix}Size"
            if price in message.fields or size in message.fields:
                require(message, price, size)
                terms = side, message.number(size), message.price(price), quote.client_id
                quote.sides.append(Order(user, instrument, *terms, details=dict(details)))
        if kind == "RFQ":
            require(message, "RFQID")
            self._rfqs.quote(self._rfqs.find(message.text("RFQID")), quote)
        else:
            self._market.enter_quote(quote)

    def _cancel(self, user: User, message: Message) -> None:
        listed = [self._gateway.instrument(entry) for entry in message.group("NoQuoteEntries")]
        everywhere = read_code(self._dictionary, message, "QuoteCancelType") == "All"
        if not everywhere:
            require(message, "SecurityID")
        rfq_id, single = message.text("RFQID"), not everywhere and len(listed) == 1
        slots = [rfq_id] if rfq_id else [FIRM_QUOTE, EXECUTABLE_QUOTE] if single else []
        quotes = [
            quote
            for quote in self._market.quotes_of(user)
            if (everywhere or quote.instrument in listed) and (not slots or quote.slot in slots)
        ]
        if single and not quotes:
            raise RefusedError(Reason.UNKNOWN_ORDER, "There is no quote to cancel")
        for quote in quotes:
            self._market.withdraw_quote(quote)
        if single:
            fields = _copied(message, "QuoteMsgID", "QuoteCancelType", "RFQID")
            self._send(user, "QuoteStatusReport", {**fields, "QuoteStatus": "Canceled"})
            return
        fields = {"QuoteID": message.text("QuoteMsgID"), **_copied(message, "QuoteCancelType")}
        for partition in PARTITIONS if everywhere else sorted({partition_of(one) for one in listed}):
            self._send(
                user, "MassQuoteAcknowledgement", {**fields, "ApplID": partition, "QuoteStatus": "Accepted"}
            )

    def _request(self, user: User, message: Message) -> None:
        require(message, "QuoteReqID")
        entry = message.group("NoRelatedSym")[0]
        terms = Message(message.type, message.name, message.fields | entry.fields, b"")
        rfq = Rfq(
            user,
            self._gateway.instrument(terms),
            self._side(terms),
            terms.number("OrderQty"),
            terms.text("QuoteReqID"),
            limit=terms.price("Price") or None,
            automatic=read_code(self._dictionary, terms, "QuoteRequestType", "Manual").startswith(
                "Automatic"
            ),
            delay_seconds=terms.number("RFQExecutionDelay"),
            min_quotes=terms.number("RFQMinQuotes", 1),
            expires_at=read_expiry(terms),
            details=read_details(self._dictionary, terms),
        )
        if terms.number("MarketMakerRank") and not rfq.automatic:
            raise RefusedError(Reason.OTHER, "Only an automatic request may have a market maker rank")
        self._rfqs.request(rfq)

    def _side(self, message: Message) -> Side | None:
        return read_side(self._dictionary, message) if message.text("Side") else None

    def _decline(self, user: User, message: Message) -> None:
        require(message, "RFQID")
        self._rfqs.decline(self._rfqs.find(message.text("RFQID")), user)

    def _respond(self, user: User, message: Message) -> None:
        rfq = self._rfqs.find(message.text("RFQID"), user)
        response = read_code(self._dictionary, message, "QuoteRespType")
        if response == "End":
            self._rfqs.end(rfq)
        elif response == "Hit" and not rfq.automatic:
            ids = list(_copied(message, "BidID", "OfferID").values())
            terms = self._side(message), message.number("OrderQty"), message.price("Price")
            self._rfqs.hit(rfq, message.text("QuoteMsgID"), *terms, ids)
        else:
            raise RefusedError(Reason.OTHER, f"{response} is not supported for this request")

    def refuse(self, user: User, message: Message, refusal: RefusedError) -> bool:
        """Answer a refused message, if it is one that has a refusal of its own."""
        fields = {**_copied(message, "QuoteMsgID", "QuoteReqID", "RFQID"), "Text": refusal.text}
        code, rfq_book = reject_code(refusal), {"ApplID": PARTITIONS[0], "OrderBook": "RFQ"}
        if message.name == "QuoteRequest":
            entry = _copied(message, "SecurityID", "SecurityIDSource", "Side", "OrderQty")
            fields |= {"NoRelatedSym": [{**entry, "NoPartyIDs": self._trader_group}], **rfq_book}
            self._send(user, "QuoteRequestReject", {**fields, "QuoteRequestRejectReason": code})
        elif message.name == "Quote" and message.text("RFQID"):
            fields |= {"QuoteID": 1, "TransactTime": self._now(), "QuoteRejectReason": code, **rfq_book}
            self._send(user, "QuoteAck", {**fields, "QuoteAckStatus": "Rejected"})
        elif message.name in ("Quote", "QuoteCancel", "QuoteResponse"):
            self._send(
                user, "QuoteStatusReport", {**fields, "QuoteStatus": "Rejected", "QuoteRejectReason": code}
            )
        else:
            return False
        return True

    def on_report(self, report: object) -> None:
        if isinstance(report, QuoteReport):
            self._quote_changed(report)
        elif isinstance(report, RfqOpened):
            self._rfq_opened(report.rfq)
        elif isinstance(report, RfqDeclined):
            fields = {"ApplID": partition_of(report.rfq.instrument), "QuoteReqID": report.rfq.client_id}
            fields |= _rfq_fields(report.rfq, NoPartyIDs=self._trader_group)
            self._notify([report.rfq.owner], "QuoteRequestReject", fields)
        elif isinstance(report, RfqEnded):
            rfq = report.rfq
            fields = {
                "ApplID": partition_of(rfq.instrument),
                "RFQID": rfq.id,
                "QuoteRespType": report.outcome,
            }
            fields |= {"TransactTime": self._now(), "OrderBook": "RFQ", "NoPartyIDs": self._trader_group}
            fields |= instrument_fields(rfq.instrument)
            self._notify([rfq.owner], "QuoteResponse", {**fields, "QuoteMsgID": rfq.client_id})
            self._notify(rfq.makers, "QuoteResponse", {**fields, "QuoteMsgID": rfq.id})

    def _quote_changed(self, report: QuoteReport) -> None:
        quote, rfq = report.quote, report.quote.details.get("rfq")
        fields: dict[str, Any] = {f"{QUOTE_PREFIXES[order.side]}ID": order.id for order in quote.sides}
        if rfq and report.change is Change.NEW:
            self._rfq_quoted(rfq, quote, fields)
        elif report.change is Change.NEW or report.cause == Cause.STAFF:
            fields |= {
                "QuoteMsgID": quote.client_id,
                "QuoteType": "RFQ" if rfq else quote.slot,
                "QuoteStatus": "Accepted" if report.change is Change.NEW else "Removed",
                "NoPartyIDs": own_parties(quote.details),
            }
            self._notify([quote.owner], "QuoteStatusReport", fields)

    def _rfq_opened(self, rfq: Rfq) -> None:
        ids = {"QuoteReqID": rfq.client_id, "RFQID": rfq.id, "NoPartyIDs": own_parties(rfq.details)}
        expiry = {"ExpireTime": moment(rfq.expires_at or 0)}
        self._notify([rfq.owner], "QuoteStatusReport", {**ids, **expiry, "QuoteStatus": "Accepted"})
        fields = _rfq_fields(
            rfq, NoPartyIDs=self._trader_group, QuoteRequestType="Automatic" if rfq.automatic else "Manual"
        )
        self._notify(rfq.makers, "QuoteRequest", {**fields, **expiry, "PrivateQuote": "Y"})

    def _rfq_quoted(self, rfq: Rfq, quote: Quote, ids: dict[str, Any]) -> None:
        fields = {**ids, "QuoteID": 1, "RFQID": rfq.id, "NoPartyIDs": self._trader_group}
        ack = {"ApplID": partition_of(rfq.instrument), "QuoteMsgID": quote.client_id, "OrderBook": "RFQ"}
        ack |= {"QuoteAckStatus": "Accepted", "TransactTime": self._now()}
        self._notify([quote.owner], "QuoteAck", fields | ack)
        for order in quote.sides:
            fields |= {
                f"{QUOTE_PREFIXES[order.side]}Px": order.price,
                f"{QUOTE_PREFIXES[order.side]}Size": order.quantity,
            }
        fields |= {"PrivateQuote": "Y", "QuoteType": "RFQ", **instrument_fields(rfq.instrument)}
        self._notify([rfq.owner], "Quote", fields)

    def _notify(self, users: list[User], name: str, fields: dict[str, Any]) -> None:
        for user in filter(self._gateway.serves, users):
            self._send(user, name, fields)

    def _now(self) -> object:
        return moment(self._market.context.clock())


def _copied(message: Message, *names: str) -> dict[str, Any]:
    return {name: message.text(name) for name in names if message.text(name)}


def _rfq_fields(rfq: Rfq, **more: Any) -> dict[str, Any]:
    terms = {"Side": rfq.side, "OrderQty": rfq.quantity, **more}
    return {"RFQID": rfq.id, "OrderBook": "RFQ", "NoRelatedSym": [instrument_fields(rfq.instrument) | terms]}
