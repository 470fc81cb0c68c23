"""Instruments in standard FIX: how a message names one, its definition, and its trading status."""

from typing import Any

from protocols.message import Message
from simulator.fix.fields import moment
from simulator.fix.gateway import VenueGateway
from simulator.market_events import PhaseReport
from simulator.model import Instrument, Matching, Reason, RefusedError, User

SNAPSHOT, SUBSCRIBE, UNSUBSCRIBE = "0", "1", "2"
"""The values of SubscriptionRequestType (263)."""
_HALTED, _UNKNOWN = "2", "20"
_TRADING_STATUSES = {Matching.CONTINUOUS: "17", Matching.CALL: "21", Matching.CLOSED: "18"}
_SESSION_STATUSES = {Matching.CONTINUOUS: "2", Matching.CALL: "4", Matching.CLOSED: "3"}


def named_instrument(gateway: VenueGateway, message: Message) -> Instrument:
    """By the venue's instrument field, or else by Symbol or SecurityID."""
    names = dict.fromkeys((gateway.rules.instrument, "Symbol", "SecurityID"))
    given = {name: str(message.fields[name]) for name in names if name in message.fields}
    for name, value in given.items():
        if value in gateway.market.instruments:
            return gateway.market.instruments[value]
        for instrument in gateway.market.books:
            if str(instrument.details.get(name)) == value:
                return instrument
    if not given:
        raise RefusedError(Reason.UNKNOWN_INSTRUMENT, f"No instrument is named: give {next(iter(names))}")
    return gateway.market.instrument(next(iter(given.values())))


def instrument_fields(gateway: VenueGateway, instrument: Instrument) -> dict[str, Any]:
    """Its id, and any FIX fields that the profile gives it, such as Currency."""
    return {**instrument.details, gateway.rules.instrument: instrument.id}


class ReferenceData:
    def __init__(self, gateway: VenueGateway) -> None:
        self._gateway, self._market = gateway, gateway.market
        self._subscriptions: dict[tuple[User, Instrument], str] = {}
        """The SecurityStatusReqID of each."""
        gateway.offer("SecurityStatusRequest", self._security_status, answer="SecurityStatus")
        gateway.offer("TradingSessionStatusRequest", self._session_status, answer="TradingSessionStatus")
        gateway.offer("SecurityDefinitionRequest", self._definition, answer="SecurityDefinition")
        gateway.offer("SecurityListRequest", self._list, answer="SecurityList")

    def on_report(self, report: object) -> None:
        if isinstance(report, PhaseReport):
            for (user, instrument), request_id in self._subscriptions.items():
                if instrument is report.instrument:
                    self._send_status(user, instrument, request_id, unsolicited="Y")

    def logged_off(self, user: User) -> None:
        self._subscriptions = {key: each for key, each in self._subscriptions.items() if key[0] is not user}

    def _security_status(self, user: User, message: Message) -> None:
        request_id, kind = message.text("SecurityStatusReqID"), message.text("SubscriptionRequestType")
        try:
            instrument = named_instrument(self._gateway, message)
        except RefusedError as refusal:
            fields = {**_naming(message), "SecurityStatusReqID": request_id, "Text": refusal.text}
            self._gateway.send(user, "SecurityStatus", fields | {"SecurityTradingStatus": _UNKNOWN})
            return
        if kind == UNSUBSCRIBE:
            self._subscriptions.pop((user, instrument), None)
            return
        if kind == SUBSCRIBE:
            self._subscriptions[user, instrument] = request_id
        self._send_status(user, instrument, request_id, unsolicited="N")

    def _send_status(self, user: User, instrument: Instrument, request_id: str, unsolicited: str) -> None:
        status = _HALTED if instrument.halted else _TRADING_STATUSES[self._market.phases[instrument.phase]]
        fields = instrument_fields(self._gateway, instrument) | {
            "SecurityStatusReqID": request_id,
            "UnsolicitedIndicator": unsolicited,
            "SecurityTradingStatus": status,
            "TransactTime": moment(self._gateway.context.clock()),
        }
        self._gateway.send(user, "SecurityStatus", fields)

    def _session_status(self, user: User, message: Message) -> None:
        """Phases are set for each instrument, so the first one's stands for the session."""
        first = next(iter(self._market.books))
        fields = {
            "TradSesReqID": message.get("TradSesReqID"),
            "TradingSessionID": message.get("TradingSessionID") or "1",
            "TradSesStatus": _SESSION_STATUSES[self._market.phases[first.phase]],
        }
        self._gateway.send(user, "TradingSessionStatus", fields)

    def _definition(self, user: User, message: Message) -> None:
        try:
            instrument = named_instrument(self._gateway, message)
        except RefusedError as refusal:
            found = {
                **_naming(message),
                "SecurityResponseType": "6",
                "TotNoRelatedSym": 0,
                "Text": refusal.text,
            }
        else:
            found = {**self._described(instrument), "SecurityResponseType": "1", "TotNoRelatedSym": 1}
        self._gateway.send(user, "SecurityDefinition", self._response_ids(message) | found)

    def _list(self, user: User, message: Message) -> None:
        listed = [self._described(instrument) for instrument in self._market.books]
        fields = {"SecurityRequestResult": "0", "TotNoRelatedSym": len(listed), "LastFragment": "Y"}
        self._gateway.send(
            user, "SecurityList", self._response_ids(message) | fields | {"NoRelatedSym": listed}
        )

    def _described(self, instrument: Instrument) -> dict[str, Any]:
        facts = {"MinPriceIncrement": instrument.tick, "RoundLot": instrument.lot}
        return facts | instrument_fields(self._gateway, instrument)

    def _response_ids(self, message: Message) -> dict[str, Any]:
        return {
            "SecurityReqID": message.get("SecurityReqID"),
            "SecurityResponseID": next(self._market.numbers),
        }


def _naming(message: Message) -> dict[str, Any]:
    return {name: message.fields.get(name) for name in ("Symbol", "SecurityID", "SecurityIDSource")}
