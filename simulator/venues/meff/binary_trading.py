"""Parameters, orders and quotes on the binary gateway."""

from collections.abc import Callable
from typing import Any

from protocols.message import Message
from simulator.fix.fields import moment, read_code, read_side
from simulator.model import Instrument, Order, Quote, Reason, RefusedError, Side, User
from simulator.venues.meff import binary_reports
from simulator.venues.meff.gateway import MeffGateway
from simulator.venues.meff.market import reason_code
from simulator.venues.meff.members import Record, record_of, trader_code
from simulator.venues.meff.protections import Kind, Protection, Scope

_NO_CLIENT_DATA = "BadClientDataID"
_BUSINESS_REASONS = {_NO_CLIENT_DATA: _NO_CLIENT_DATA, Reason.UNKNOWN_INSTRUMENT: "UnknownSecurity"}
_QUOTE_FIELDS = {Side.BUY: ("BidPx", "BidSize"), Side.SELL: ("AskPx", "AskSize")}
_ANY = ("", "??", "?")


class BinaryHandlers:
    def __init__(self, gateway: MeffGateway) -> None:
        self.gateway, self.market, self.dictionary = gateway, gateway.market, gateway.dictionary
        self.client_data: dict[tuple[User, int], Record] = {}
        self._handlers: dict[str, Callable[[User, Message], None]] = {
            "ClientDataParameters": self._register_client_data,
            "DeltaProtectionParameters": self._protect,
            "NewOrder": self._new_order,
            "NewOrderWithClientData": self._new_order,
            "ModifyOrder": self._change_order,
            "ModifyOrderWithClientData": self._change_order,
            "CancelOrder": self._change_order,
            "MassCancel": self._mass_cancel,
            "NewQuote": self._new_quote,
            "ModifyQuote": self._change_quote,
            "CancelQuote": self._change_quote,
        }

    def handle(self, user: User, message: Message) -> None:
        try:
            self._handlers[message.name](user, message)
        except RefusedError as refusal:
            self.refuse(user, message, refusal)

    def refuse(self, user: User, message: Message, refusal: RefusedError) -> None:
        otherwise = "QuoteRefused" if message.name.endswith("Quote") else "Other"
        why = {
            "BusinessRejectReason": _BUSINESS_REASONS.get(refusal.reason, otherwise),
            "Text": refusal.text[:65],
        }
        self._answer(user, "BusinessMessageReject", message, RefMsgType=message.get("MessageType"), **why)

    def _answer(self, user: User, name: str, request: Message, **fields: Any) -> None:
        """An answer repeats each of the request's fields that it has room for."""
        known = {**request.fields, "TransactionDateAndTime": moment(self.market.context.clock()), **fields}
        members = self.dictionary.messages[name].fields
        self.gateway.stream(user, name, {member.name: known.get(member.name) for member in members})

    def _instrument(self, message: Message) -> Instrument:
        code = message.number("SecurityCode")
        for instrument in self.market.books:
            if instrument.details["code"] == code:
                return instrument
        raise RefusedError(Reason.UNKNOWN_INSTRUMENT, f"Unknown SecurityCode {code}")

    def _record(self, user: User, message: Message) -> Record:
        """The client data in the message, or that which it names."""
        if "LastCapacity" not in message.fields:
            if record := self.client_data.get((user, message.number("ClientDataID"))):
                return record
            raise RefusedError(
                _NO_CLIENT_DATA, f"No client data is registered as {message.text('ClientDataID')}"
            )
        return Record(
            account=message.text("Account"),
            capacity=read_code(self.dictionary, message, "LastCapacity"),
            client=message.number("ClientID"),
            decision_maker=message.number("DecisorID"),
            executor=message.number("ExecutorID"),
            dea=message.number("DEAFlag") == 1,
            liquidity_provision=message.number("LiquidityProvisionActivity") == 1,
            self_match_id=message.number("SelfMatchPreventionID"),
            self_match_yields=read_code(self.dictionary, message, "SelfMatchPreventionType", "Incoming"),
            persistent=read_code(self.dictionary, message, "Persistence") == "Persist",
        )

    def _register_client_data(self, user: User, message: Message) -> None:
        try:
            record, number = self._record(user, message), message.number("ClientDataID")
            record.check(user)
        except RefusedError:
            number = 0
        if number:
            self.client_data[user, number] = record
        self._answer(user, "ClientDataAck", message, Status="Accepted" if number else "Rejected")

    def _narrowed(self, user: User, message: Message) -> Scope:
        group, product = (message.text(name) for name in ("SecurityGroup", "ProductType"))
        product = "" if product in _ANY else read_code(self.dictionary, message, "ProductType")
        return Scope(Kind.QUOTES, user.firm, trader_code(user), "" if group in _ANY else group, product)

    def _protect(self, user: User, message: Message) -> None:
        seconds, volume = message.number("DeltaProtectionTime"), message.number("DeltaProtectionVolume")
        try:
            self.market.protect(
                Protection(self._narrowed(user, message), {"DeltaSeconds": seconds, "DeltaVolume": volume})
            )
            status = "Accepted"
        except RefusedError:
            status = "Rejected"
        self._answer(user, "DeltaProtectionAck", message, Status=status)

    def _new_order(self, user: User, message: Message) -> None:
        instrument, record = self._instrument(message), self._record(user, message)
        try:
            order = Order(
                user,
                instrument,
                read_side(self.dictionary, message),
                message.number("OrderQty"),
                message.price("Price"),
                _client_id(message),
                time_in_force=read_code(self.dictionary, message, "TimeInForce"),
                details={"record": record, **_ids(message)},
            )
            self.market.submit(order)
        except RefusedError as refusal:
            self._answer(user, "OrderStatus", message, **_rejected(refusal))

    def _change_order(self, user: User, message: Message) -> None:
        order, cancelling = None, message.name == "CancelOrder"
        try:
            order = self.market.find_order("", user, _client_id(message))
            self.market.check_live(order)
            details = order.details | _ids(message)
            if cancelling:
                order.details = details
                self.market.cancel(order)
                return
            if read_side(self.dictionary, message) is not order.side:
                raise RefusedError(Reason.OTHER, "An order cannot change its side")
            if message.number("ClientDataID", default=1):  # 0 keeps the order's client data
                details["record"] = self._record(user, message)
            self.market.amend(
                order, quantity=message.number("OrderQty"), price=message.price("Price"), details=details
            )
        except RefusedError as refusal:
            if refusal.reason == _NO_CLIENT_DATA:
                raise
            self._answer(
                user,
                "OrderCancelReject",
                message,
                OrdStatus=binary_reports.status(order) if order else "Rejected",
                CxlRejResponseTo="Cancel" if cancelling else "Amend",
                CxlRejReason=reason_code(refusal.reason),
            )

    def _mass_cancel(self, user: User, message: Message) -> None:
        try:
            reach, scope = (
                read_code(self.dictionary, message, "OrderOrQuoteCancel"),
                self._narrowed(user, message),
            )
            scope = scope._replace(
                symbol=self._instrument(message).id if message.number("SecurityCode") else ""
            )
            side = None if message.text("Side") in _ANY else read_side(self.dictionary, message)
        except RefusedError:
            self._answer(user, "MassCancelReject", message, TradingUnit=1, MassCancelRejectReason="BadData")
            return

        def meant(order: Order) -> bool:
            on_account = message.text("Account") in ("", record_of(order).account)
            return on_account and side in (None, order.side) and scope.covers(user, order.instrument)

        if reach != "Quotes":
            self.market.mass_cancel(filter(meant, self.market.orders_of(user)))
        for quote in self.market.quotes_of(user) if reach != "Orders" else ():
            if any(map(meant, quote.sides)):
                self.market.withdraw_quote(quote)
        self._answer(user, "MassCancelComplete", message, TradingUnit=1)

    def _new_quote(self, user: User, message: Message) -> None:
        instrument, details = (
            self._instrument(message),
            {"record": self._record(user, message), **_ids(message)},
        )
        sides = [
            Order(user, instrument, side, message.number(size), message.price(price), details=details)
            for side, (price, size) in _QUOTE_FIELDS.items()
            if message.number(size)
        ]
        try:
            self.market.enter_quote(
                Quote(user, instrument, "", sides, message.text("ClientDataID"), details=details)
            )
        except RefusedError as refusal:
            both = _rejected(refusal) | {f"{name}2": value for name, value in _rejected(refusal).items()}
            self._answer(user, "QuoteStatus", message, **both)

    def _change_quote(self, user: User, message: Message) -> None:
        quote = self.market.quotes.get((user, self._instrument(message), message.text("ClientDataID")))
        if quote is None:
            raise RefusedError("BadID", "No quote stands with that contract and client data")
        if message.name == "CancelQuote":
            quote.details.update(_ids(message))
            self.market.withdraw_quote(quote)
        else:
            prices = {side: message.price(price) for side, (price, _) in _QUOTE_FIELDS.items()}
            self.market.move_quote(quote, prices, _ids(message))

    def on_report(self, report: object) -> None:
        for user, name, fields in binary_reports.messages(
            report, self.market.context.clock(), self.gateway.serves, self.market.context.lively.pending_first
        ):
            self.gateway.stream(user, name, fields)


def _client_id(message: Message) -> str:
    return f"{message.text('SecurityCode')}/{message.text('OrderID')}"


def _ids(message: Message) -> dict[str, Any]:
    """What reports on the order or quote repeat from now on."""
    return {
        name: number for name in ("RequestID", "OrderID", "ClientDataID") if (number := message.number(name))
    }


def _rejected(refusal: RefusedError) -> dict[str, Any]:
    return {"OrdStatus": "Rejected", "ExecType": "Rejected", "OrdRejReason": reason_code(refusal.reason)}
