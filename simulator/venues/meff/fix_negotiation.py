"""Block trades, requests for quote, xRolling, strategies and indications on the FIX gateway."""

from collections.abc import Callable, Iterable
from decimal import Decimal
from typing import Any

from protocols.message import Message
from simulator.fix.fields import moment, read_code, read_side, read_time
from simulator.model import Instrument, Reason, RefusedError, Side, User
from simulator.venues.meff import contracts
from simulator.venues.meff.fix_fields import (
    contract_fields,
    first_party,
    optional_code,
    parties,
    party,
    repeated,
)
from simulator.venues.meff.gateway import MeffGateway
from simulator.venues.meff.members import OTHER_MEMBERS
from simulator.venues.meff.negotiation import ORDINARY, Block, Negotiations, Request


class NegotiationHandlers:
    def __init__(self, gateway: MeffGateway, deals: Negotiations) -> None:
        self.gateway, self.deals = gateway, deals
        self.market, self.dictionary = gateway.market, gateway.dictionary
        self.handlers: dict[str, Callable[[User, Message], None]] = {
            "TradeCaptureReport": self._block_report,
            "QuoteRequest": self._request,
            "QuoteResponse": self._respond,
            "ExecutionReport": self._provider_report,
            "SecurityDefinitionRequest": self._define_strategy,
            "IndicationOfInterest": self._indicate,
        }
        self._responding_to = ""

    def _block_report(self, user: User, message: Message) -> None:
        try:
            purpose = read_code(self.dictionary, message, "TradeReportType")
            if purpose == "Submit":
                self._submit_block(user, message)
            elif purpose == "Notice":
                raise RefusedError(Reason.OTHER, "Only MEFF sends notices")
            else:
                block = self.deals.block(message.text("TradeID"))
                self.deals.answer_block(block, user.firm, purpose == "Accept", message.text("TradeReportID"))
        except RefusedError as refusal:
            why = {"MatchType": "Refused", "TradeReportRejectReason": "Other", "Text": refusal.text}
            report = repeated(message, "TradeReportID", "TradeID", "Symbol", "NoSides")
            self.gateway.send(user, "TradeCaptureReport", report | why | {"TradeReportType": "Notice"})

    def _submit_block(self, user: User, message: Message) -> None:
        members = {
            read_side(self.dictionary, entry): first_party(self.dictionary, entry, "OriginatingFirm")
            for entry in message.group("NoSides")
        }
        if len(members) != 2 or user.firm not in members.values():
            raise RefusedError(
                Reason.OTHER, f"A block trade needs a buyer and a seller, one of them {user.firm}"
            )
        price = message.price("LastPx") or Decimal(0)
        block = Block(self._contract(message, price), message.number("LastQty"), price, members)
        block.client_id = message.text("TradeReportID")
        self.deals.enter_block(block, awaiting=Side.SELL if members[Side.BUY] == user.firm else Side.BUY)

    def _contract(self, message: Message, price: Decimal) -> Instrument:
        """A flexible contract is described by its terms until it has a code."""
        symbol, flexible = (
            message.text("Symbol"),
            optional_code(self.dictionary, message, "FlexibleIndicator"),
        )
        if symbol in self.market.instruments or flexible != "Flexible":
            return self.market.instrument(symbol)
        if message.text("SecurityID") != contracts.UNDERLYING:
            raise RefusedError(Reason.UNKNOWN_INSTRUMENT, f"Unknown underlying {message.text('SecurityID')}")
        if read_time(expiry := message.text("MaturityDate")) < self.market.context.clock():
            raise RefusedError(Reason.EXPIRY, "A flexible contract must expire after today")
        product, right = (
            optional_code(self.dictionary, message, name) for name in ("SecurityType", "PutOrCall")
        )
        return contracts.flexible(product, expiry, message.price("StrikePrice"), right, price)

    def _request(self, user: User, message: Message) -> None:
        entry, *others = message.group("NoRelatedSym")
        if others:
            raise RefusedError(Reason.OTHER, "A request is for one contract")
        kind = read_code(self.dictionary, entry, "QuoteType", ORDINARY)
        addressees = parties(self.dictionary, entry, "LiquidityProvider")
        if kind == ORDINARY:
            addressees = addressees or list(OTHER_MEMBERS)
        side = read_side(self.dictionary, entry) if entry.text("Side") else None
        instrument, quantity = self.market.instrument(entry.text("Symbol")), entry.number("OrderQty")
        self.deals.open_request(
            Request(kind, user.firm, addressees, instrument, side, quantity, message.text("QuoteReqID"))
        )

    def _respond(self, user: User, message: Message) -> None:
        request = self.deals.request(message.text("RFQID"))
        response = read_code(self.dictionary, message, "QuoteRespType")
        self._responding_to = message.text("QuoteRespID")
        try:
            if response == "Cancel":
                self.deals.cancel(request, user.firm)
            elif response == "Pass":
                self.deals.decline(request, user.firm)
            elif request.requester == user.firm:
                self.deals.revise(request, user.firm, message.number("OrderQty", request.quantity))
            else:
                self.deals.answer(
                    request, user.firm, {name: message.price(name) for name in ("BidPx", "OfferPx")}
                )
        finally:
            self._responding_to = ""

    def _provider_report(self, user: User, message: Message) -> None:
        """Only a cancellation and a refusal are answered."""
        answer = repeated(message, "OrderID", "RFQID", "ExecID", "Symbol", "Side")
        try:
            event, status = (read_code(self.dictionary, message, name) for name in ("ExecType", "OrdStatus"))
            request = self.deals.request(message.text("RFQID"))
            self.deals.progress(request, user.firm, event, status, message.number("LastQty"))
        except RefusedError as refusal:
            self.gateway.send(
                user, "ExecutionAcknowledgement", answer | {"ExecAckStatus": "Rejected", "Text": refusal.text}
            )
            return
        if event == "Canceled":
            self.gateway.send(user, "ExecutionAcknowledgement", answer | {"ExecAckStatus": "Accepted"})

    def _define_strategy(self, user: User, message: Message) -> None:
        answer = repeated(message, "SecurityReqID", "SecuritySubType", "NoLegs")
        answer["SecurityResponseID"] = next(self.market.numbers)
        try:
            legs = [
                contracts.Leg(
                    self.market.instrument(entry.text("LegSymbol")),
                    Side(read_code(self.dictionary, entry, "LegSide")),
                    entry.number("LegRatioQty"),
                    entry.price("LegPrice"),
                )
                for entry in message.group("NoLegs")
            ]
            listed = self.market.list_contract(contracts.strategy(legs))
            answer |= {"SecurityResponseType": "Accepted", "Symbol": listed.id}
        except RefusedError as refusal:
            answer |= {"SecurityResponseType": "Refused", "Text": refusal.text}
        self.gateway.send(user, "SecurityDefinition", answer)

    def _indicate(self, user: User, message: Message) -> None:
        instrument = self.market.instrument(message.text("Symbol"))
        if instrument.details["product"] not in ("Option", "Strategy"):
            raise RefusedError(Reason.OTHER, "Indications are for options and strategies")
        self.market.check_open(instrument)
        self.market.check_quantity(instrument, message.number("IOIQty"))
        shown = repeated(message, "IOIID", "IOITransType", "IOIRefID", "Symbol", "Side", "IOIQty")
        self.gateway.send(user, "IndicationOfInterest", shown)

    def on_report(self, report: object) -> None:
        if isinstance(report, Block):
            self._notify(report.parties.values(), "TradeCaptureReport", _block_fields(report))
        elif isinstance(report, Request):
            fields = {
                "QuoteRespID": self._responding_to or next(self.market.numbers),
                **_request_fields(report),
            }
            self._notify([report.requester, *report.addressees], "QuoteResponse", fields)

    def _notify(self, members: Iterable[str], name: str, fields: dict[str, Any]) -> None:
        for user in self.gateway.streams:
            if user.firm in members:
                self.gateway.send(user, name, fields | {"TransactTime": moment(self.market.context.clock())})


def _block_fields(block: Block) -> dict[str, Any]:
    contract = contract_fields(block.instrument) | {"MinPriceIncrement": None, "NoLegs": None}
    return contract | {
        "TradeReportID": block.client_id,
        "TradeID": block.id,
        "TradeReportType": "Notice",
        "TrdType": "Block",
        "MatchType": block.stage,
        "LastQty": block.quantity,
        "LastPx": block.price,
        "NoSides": [
            {"Side": side, "NoPartyIDs": [party(block.parties[side], "OriginatingFirm")]} for side in Side
        ],
    }


def _request_fields(request: Request) -> dict[str, Any]:
    revision = {"StipulationType": "RequestState", "StipulationValue": "RECP"}
    return request.prices | {
        "QuoteReqID": request.client_id,
        "RFQID": request.id,
        "QuoteType": request.kind,
        "MatchType": request.stage,
        "NoPartyIDs": [
            party(request.requester, "RequestingParty"),
            *(party(member, "LiquidityProvider") for member in request.addressees),
        ],
        "Symbol": request.instrument.id,
        "Side": request.side,
        "OrderQty": request.quantity,
        "NoStipulations": [revision] if request.revised else [],
    }
