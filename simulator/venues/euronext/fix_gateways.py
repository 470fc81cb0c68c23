"""The FIX 4.2 gateways: the provider's own session, and a drop copy of its trades."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from protocols.message import Message
from protocols.settings import GatewaySettings
from protocols.venues.euronext.fix import WarrantsSettings
from simulator.fix.execution_reports import ExecutionReports
from simulator.fix.fields import QUOTE_PREFIXES, read_code
from simulator.fix.gateway import VenueGateway
from simulator.fix.order_entry import OrderEntry
from simulator.market_events import Cause, Change, OrderReport
from simulator.model import Order, Reason, RefusedError, Side, User
from simulator.venues.euronext.market import (
    NOT_PROVIDER,
    PRICE_MISSING,
    QUOTES_STILL_LIVE,
    SIZE_MISSING,
    WarrantsMarket,
)
from simulator.venues.euronext.model import (
    ExecutionRequested,
    PeriodChanged,
    QuoteRequested,
    QuoteSide,
    Warrant,
)

MAX_INSTRUMENTS = 150
OTHER_ERROR = 1
"""The venue's list of error codes is not public, 20504 apart."""

_SIDE_ERRORS: dict[str, str] = {
    Reason.UNKNOWN_INSTRUMENT: "UnknownInstrument",
    PRICE_MISSING: "PriceMissing",
    SIZE_MISSING: "SizeMissing",
    Reason.PRICE: "BadPrice",
    Reason.TICK: "BadPrice",
    Reason.QUANTITY: "BadSize",
    Reason.CROSSED_QUOTE: "Crossed",
    NOT_PROVIDER: "NotProvider",
}


class _Gateway(VenueGateway):
    protocol = "euronext.fix"
    comp_id = "EURONEXT"
    rules_file = Path(__file__).with_name("order_entry.yaml")
    market: WarrantsMarket

    def __init__(self, name: str, market: WarrantsMarket, users: Sequence[User]) -> None:
        super().__init__(name, market, users)
        self.reports = _Reports(self)
        self.member = self.user.firm

    def settings(self) -> dict[str, Any]:
        return {**super().settings(), "member": self.member}

    def adopt(self, settings: GatewaySettings) -> None:
        assert isinstance(settings, WarrantsSettings)
        super().adopt(settings)
        self.member = settings.member or self.member


class _Reports(ExecutionReports):
    def wanted(self, report: OrderReport) -> bool:
        """A bulk quote has an acknowledgement of its own."""
        return not (report.order.quote and (report.change is Change.NEW or report.cause == Cause.REQUOTED))

    def change(self, report: OrderReport) -> dict[str, Any]:
        fields = super().change(report) | {"UTPExID": report.trade.id if report.trade else None}
        return fields | ({"Rule80A": "LiquidityProvider"} if report.order.quote else {})


class _OrderEntry(OrderEntry):
    def details(self, user: User, message: Message, order: Order) -> dict[str, Any]:
        if read_code(self.dictionary, message, "Rule80A", "Client") == "LiquidityProvider":
            raise RefusedError(Reason.OTHER, "A liquidity provider must use bulk quotes")
        return {}

    def reasons(self, refusal: RefusedError) -> dict[str, Any]:
        return super().reasons(refusal) | {"ErrorCode": OTHER_ERROR}


class DropCopyGateway(_Gateway):
    def on_report(self, report: object) -> None:
        if isinstance(report, OrderReport) and report.trade:
            for user in self.online:
                if user.firm == report.order.owner.firm:
                    self.send(user, "ExecutionReport", self.reports.of(report))


class TradingGateway(_Gateway):
    def __init__(self, name: str, market: WarrantsMarket, users: Sequence[User]) -> None:
        super().__init__(name, market, users)
        self._orders = _OrderEntry(self.reports)
        self.handlers |= {"BulkQuote": self._bulk_quote, "OneSideOnlyPeriod": self._one_side}

    def fail_over(self) -> None:
        """Quotes do not survive a change of data centre."""
        super().fail_over()
        for quote in self.market.quotes_of(self.user):
            self.market.withdraw_quote(quote, "Lost in the failover")

    def _bulk_quote(self, user: User, message: Message) -> None:
        entries, quote_id = message.group("NoQuoteEntries"), message.text("QuoteID")
        ack = {"QuoteID": quote_id, "QuoteAckStatus": "Rejected"}
        if len(entries) > MAX_INSTRUMENTS or len({entry.text("Symbol") for entry in entries}) < len(entries):
            text = f"A bulk quote takes at most {MAX_INSTRUMENTS} instruments, each once"
            self.send(user, "BulkQuoteAck", {**ack, "Text": text})
            return
        verdicts, reasons, changes = [], [], []
        for entry in entries:
            quote_sides = {side: _quote_side(entry, prefix) for side, prefix in QUOTE_PREFIXES.items()}
            verdict: dict[str, Any] = {"Symbol": entry.text("Symbol")}
            try:
                warrant = self.market.warrant_of(user, entry.text("Symbol"))
            except RefusedError as refusal:
                refused = dict.fromkeys(Side, refusal)
            else:
                refused, verdict = self.market.refused_sides(warrant, quote_sides), _naming(warrant)
                changes.append((warrant, {side: quote_sides[side] for side in Side if side not in refused}))
            for side, prefix in QUOTE_PREFIXES.items():
                error = _SIDE_ERRORS.get(refused[side].reason, "Closed") if side in refused else "None"
                verdict[f"{prefix}ErrorCode"] = error
            verdicts.append(verdict)
            reasons += [f"{entry.text('Symbol')}: {each.text}" for each in refused.values()]
        outcome = {"Text": reasons[0]} if reasons else {"QuoteAckStatus": "Accepted"}
        self.send(user, "BulkQuoteAck", {**ack, **outcome, "NoQuoteEntries": verdicts})
        for warrant, taken in changes:
            self.market.requote(warrant, quote_id, taken)

    def _one_side(self, user: User, message: Message) -> None:
        ack = {"ClOrdID": message.text("ClOrdID"), "Symbol": message.text("Symbol")}
        try:
            side = Side.BUY if read_code(self.dictionary, message, "OneSide").startswith("Bid") else Side.SELL
            warrant = self.market.warrant_of(user, message.text("Symbol"))
            self.market.check_period(warrant)
        except RefusedError as refusal:
            code = 20504 if refusal.reason == QUOTES_STILL_LIVE else OTHER_ERROR
            self.send(user, "OneSideOnlyPeriodAck", {**ack, "ErrorCode": code, "Text": refusal.text})
        else:
            self.send(user, "OneSideOnlyPeriodAck", {**ack, **_naming(warrant), "ErrorCode": "None"})
            self.market.start_period(warrant, side)

    def on_report(self, report: object) -> None:
        self._orders.on_report(report)
        match report:
            case QuoteRequested(warrant, why) if self.serves(warrant.provider):
                self.send(warrant.provider, "QuoteRequest", {**_naming(warrant), "ActionCode": why})
            case ExecutionRequested(warrant) if self.serves(warrant.provider):
                self.send(warrant.provider, "RequestForExecution", _naming(warrant))
            case PeriodChanged(warrant):
                side = QUOTE_PREFIXES[warrant.period] if warrant.period else None
                notice = {**_naming(warrant), "PeriodStatus": "Start" if side else "End", "OneSide": side}
                for user in self.online:
                    self.send(user, "OneSideOnlyPeriodNotice", notice)


def _naming(warrant: Warrant) -> dict[str, Any]:
    return {"Symbol": warrant.instrument.id, "SecurityID": warrant.index}


def _quote_side(entry: Message, prefix: str) -> QuoteSide:
    sized = f"{prefix}Size" in entry.fields
    return QuoteSide(entry.price(f"{prefix}Px"), entry.number(f"{prefix}Size") if sized else None)
