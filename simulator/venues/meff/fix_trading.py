"""Mass cancels, quotes and registrations on the FIX gateway."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from protocols.message import Message, to_decimal
from simulator.fix.fields import moment, read_code, read_side
from simulator.market_events import Change, QuoteReport
from simulator.model import Order, Quote, RefusedError, Side, User
from simulator.venues.meff.fix_fields import first_party, optional_code, originators, record_details, repeated
from simulator.venues.meff.gateway import MeffGateway
from simulator.venues.meff.market import reason_code
from simulator.venues.meff.members import record_of, trader_code
from simulator.venues.meff.protections import Kind, Protection, Scope

_QUOTE_FIELDS = {Side.BUY: ("BidPx", "BidSize"), Side.SELL: ("OfferPx", "OfferSize")}
_QUOTE_RECORD = ("NoStipulations", "NoPartyIDs")


class TradingHandlers:
    def __init__(self, gateway: MeffGateway) -> None:
        self.gateway, self.market, self.dictionary = gateway, gateway.market, gateway.dictionary
        self.handlers: dict[str, Callable[[User, Message], None]] = {
            "OrderMassCancelRequest": self._mass_cancel,
            "RegistrationInstructions": self._register,
            "Quote": self._quote,
            "QuoteCancel": self._cancel_quotes,
        }
        self._registered: dict[tuple[User, str], Scope] = {}

    def _side(self, message: Message) -> Side:
        return read_side(self.dictionary, message)

    def _mass_cancel(self, user: User, message: Message) -> None:
        number = next(self.market.numbers)
        answer = repeated(message, "ClOrdID", "MassCancelRequestType") | {
            "OrderID": number,
            "MassActionReportID": number,
        }
        try:
            reach, symbol = (
                read_code(self.dictionary, message, "MassCancelRequestType"),
                message.text("Symbol"),
            )
            instrument = self.market.instrument(symbol) if symbol or reach == "Instrument" else None
            side = self._side(message) if message.text("Side") else None
        except RefusedError as refusal:
            self.gateway.send(
                user,
                "OrderMassCancelReport",
                answer | {"MassCancelResponse": "Rejected", "Text": refusal.text},
            )
            return
        self.gateway.send(user, "OrderMassCancelReport", answer | {"MassCancelResponse": reach})
        self.market.mass_cancel(
            order
            for order in self.market.orders_of(user)
            if instrument in (None, order.instrument)
            and side in (None, order.side)
            and message.text("Account") in ("", record_of(order).account)
        )

    def _register(self, user: User, message: Message) -> None:
        name = "RegistrationInstructionsResponse"
        answer = repeated(message, *(member.name for member in self.dictionary.messages[message.name].fields))
        try:
            change = read_code(self.dictionary, message, "RegistTransType")
            earlier = self._registered.get((user, message.text("RegistRefID")))
            if change != "New" and earlier not in self.market.protections:
                raise RefusedError("BadID", "RegistRefID names no registration that is in force")
            protection = None if change == "Cancel" else self._protection(user, message)
        except RefusedError as refusal:
            self.gateway.send(
                user, name, answer | {"RegistStatus": "Rejected", "RegistRejReasonText": refusal.text}
            )
            return
        self.gateway.send(user, name, answer | {"RegistStatus": "Accepted"})
        if earlier and change != "New":
            del self.market.protections[earlier]
        if protection:
            self._registered[user, message.text("RegistID")] = protection.scope
            self.market.protect(protection)

    def _protection(self, user: User, message: Message) -> Protection:
        terms = {}
        for entry in message.group("NoStipulations"):
            name, value = (
                read_code(self.dictionary, entry, "StipulationType"),
                to_decimal(entry.get("StipulationValue")),
            )
            if value is None or value != int(value):
                raise RefusedError("BadData", f"{name} must be a whole number")
            terms[name] = int(value)
        protection = Protection(self._scope(user, message), terms)
        protection.check()
        if protection.scope.kind is Kind.QUOTES:
            protection.details = record_details(self.dictionary, message)
            protection.details["record"].check(user)
            for name in _QUOTE_RECORD:  # these describe the registration, not the quotes
                protection.details.pop(name, None)
        return protection

    def _scope(self, user: User, message: Message) -> Scope:
        def named(role: str) -> str:
            return first_party(self.dictionary, message, role)

        symbol = message.text("Symbol") and self.market.instrument(message.text("Symbol")).id
        if (named("LiquidityProvider") or named("OriginatingFirm") or user.firm) != user.firm:
            raise RefusedError("Permissions", f"{user.firm} may register only for itself")
        if not message.text("PartySubID"):
            if not (named("LiquidityProvider") and named("RequestingParty") and symbol):
                raise RefusedError(
                    "BadData", "Give PartySubID, or for xRolling both parties and the contract"
                )
            return Scope(Kind.ROLLING, user.firm, symbol=symbol, requester=named("RequestingParty"))
        kind = Kind(read_code(self.dictionary, message, "PartySubID"))
        scope = Scope(
            kind,
            user.firm,
            trader=trader_code(user) if kind is Kind.QUOTES else named("OriginatingTrader"),
            underlying=message.text("SecurityID"),
            product=optional_code(self.dictionary, message, "SecurityType"),
            symbol=symbol,
        )
        return scope._replace(account=message.text("Account")) if kind is Kind.POSITION else scope

    def _quote(self, user: User, message: Message) -> None:
        try:
            instrument, quote_id = self.market.instrument(message.text("Symbol")), message.text("QuoteID")
            if not any(message.price(name) for names in _QUOTE_FIELDS.values() for name in names):
                self._zero_quote(self.market.quotes.get((user, instrument, "")), quote_id)
                return
            parameters = next(self.market.protections.covering(Kind.QUOTES, user, instrument), None)
            if parameters is None:
                raise RefusedError("NoQuoteParameters", "Register quote parameters before quoting")
            sides = [
                Order(
                    user,
                    instrument,
                    side,
                    message.number(size),
                    message.price(price),
                    details=parameters.details,
                )
                for side, (price, size) in _QUOTE_FIELDS.items()
                if message.number(size)
            ]
            self.market.enter_quote(Quote(user, instrument, quote_id, sides))
        except RefusedError as refusal:
            refused = repeated(message, "QuoteID", "Symbol") | {"QuoteStatus": "Rejected", **_why(refusal)}
            self.gateway.send(user, "QuoteStatusReport", refused)

    def _zero_quote(self, resting: Quote | None, quote_id: str) -> None:
        if resting is None:
            raise RefusedError("BadID", "There is no quote to cancel")
        self.market.withdraw_quote(replace(resting, client_id=quote_id))

    def _cancel_quotes(self, user: User, message: Message) -> None:
        everything = read_code(self.dictionary, message, "QuoteCancelType") == "All"
        named = [self.market.instrument(entry.text("Symbol")) for entry in message.group("NoQuoteEntries")]
        for quote in self.market.quotes_of(user):
            if everything or quote.instrument in named:
                self.market.withdraw_quote(quote)

    def on_report(self, report: object) -> None:
        if isinstance(report, QuoteReport):
            for user in self.gateway.readers(report.quote.owner):
                self.gateway.send(user, "QuoteStatusReport", self._quote_status(report))

    def _quote_status(self, report: QuoteReport) -> dict[str, Any]:
        quote = report.quote
        fields: dict[str, Any] = {
            "QuoteID": quote.client_id or "NONE",
            "NoPartyIDs": originators(quote.owner),
            "Symbol": quote.instrument.id,
            "TransactTime": moment(self.market.context.clock()),
        }
        if report.change not in (Change.NEW, Change.AMENDED):
            why = {"Text": report.cause, "OrdRejReason": reason_code(report.cause)}
            return fields | why | {"QuoteStatus": "Canceled", "OrdStatus": "Canceled"}
        for order in quote.sides:
            fields.update(zip(_QUOTE_FIELDS[order.side], (order.price, order.leaves), strict=True))
        return fields | {"QuoteStatus": "Accepted"}


def _why(refusal: RefusedError) -> dict[str, Any]:
    return {"OrdRejReason": reason_code(refusal.reason), "Text": refusal.text}
