"""HF MEFFGate: the FIX session, subscriptions and resuming."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from protocols.fix.engine import Engine
from protocols.fix.session import FixSettings
from protocols.message import Message
from protocols.settings import GatewaySettings
from simulator.connection import Connection
from simulator.fix.acceptor import MalformedError
from simulator.fix.fields import moment
from simulator.fix.gateway import VenueGateway
from simulator.gateway import SavedSeries
from simulator.model import Instrument, RefusedError, User
from simulator.venues.meff.fix_fields import contract_fields
from simulator.venues.meff.fix_negotiation import NegotiationHandlers
from simulator.venues.meff.fix_orders import MeffOrderEntry, MeffReports
from simulator.venues.meff.fix_trading import TradingHandlers
from simulator.venues.meff.gateway import MeffGateway
from simulator.venues.meff.market import Listed, MeffMarket
from simulator.venues.meff.members import MARKET_CODE, trader_code
from simulator.venues.meff.negotiation import Negotiations


class MeffFixGateway(MeffGateway, VenueGateway):
    protocol = "meff.fix"
    comp_id = MARKET_CODE
    rules_file = Path(__file__).with_name("order_entry.yaml")
    handle = VenueGateway.handle

    def __init__(self, name: str, market: MeffMarket, users: Sequence[User], deals: Negotiations) -> None:
        super().__init__(name, market, users)
        self.users = {user.firm: user for user in users}  # SenderCompID is the member
        self._stream_id = str(next(market.numbers))
        self._orders = MeffOrderEntry(MeffReports(self), self)
        self._others = (TradingHandlers(self), NegotiationHandlers(self, deals))
        for each in self._others:
            self.handlers |= each.handlers

    def new_engine(self, user: User) -> Engine:
        engine = super().new_engine(User(user.firm))
        engine.header["TargetSubID"] = trader_code(user)
        engine.adjust = lambda name, fields: self.adjust(user, name, fields)
        return engine

    def settings(self) -> dict[str, Any]:
        return super().settings() | {
            "sender_comp_id": self.user.firm,
            "trader": trader_code(self.user),
            "taic": self.taic,
        }

    def adopt(self, settings: GatewaySettings) -> None:
        super().adopt(settings)
        self.users = {self.user.firm: self.user}

    def member_in(self, settings: GatewaySettings) -> str:
        assert isinstance(settings, FixSettings)
        return settings.sender_comp_id

    def sequence(self) -> dict[str, Any]:
        point = {name: str(value) for name, value in self.numbering(len(self.streams[self.user])).items()}
        return super().sequence() | {"resume_point": point}

    def saved_session(self) -> dict[str, Any]:
        return super().saved_session() | {"stream_id": self._stream_id}

    def restore_session(self, saved: Mapping[str, Any], series: Mapping[str, SavedSeries]) -> None:
        super().restore_session(saved, series)
        if saved.get("stream_day") == self.saved_session()["stream_day"]:
            self._stream_id = saved["stream_id"]

    def numbering(self, number: int) -> dict[str, Any]:
        return {"ApplID": self._stream_id, "ApplSeqNum": number}

    def logon_fault(self, user: User, logon: Message) -> str:
        if (logon.text("SenderSubID"), logon.text("Username")) != (trader_code(user), user.name):
            return "SenderSubID must be the trader, and Username the member followed by the trader"
        if fault := super().logon_fault(user, logon):
            return fault
        if logon.text("Text") != self.taic:
            return "Tag 58 must hold the application's TAIC"
        if not 0 <= self._seen(logon) <= len(self.streams[user]):
            return "ApplSeqNum is not one that was sent"
        return ""

    def _seen(self, logon: Message) -> int:
        """A point in another day's stream, or none, asks for everything."""
        return logon.number("ApplSeqNum") if logon.text("ApplID") == self._stream_id else 0

    def logon_reply(self, user: User, logon: Message) -> dict[str, Any]:
        if logon.number("MsgSeqNum") == 1:  # a new session: ApplSeqNum is the only memory of the last
            self.engines[user].next_in = self.engines[user].next_out = 1
        repeated = {name: logon.get(name) for name in ("ApplID", "ApplSeqNum", "DefaultCstmApplVerID")}
        return super().logon_reply(user, logon) | repeated | {"MaxMsgPerSecond": self.per_second or None}

    def logged_on(self, connection: Connection, user: User, logon: Message) -> None:
        connection.heartbeat_seconds = 0
        connection.details["subscription"] = logon.text("AutoSubscriptionsID")
        contracts = [contract_fields(instrument) for instrument in self.market.books]
        listing = {"TotNoRelatedSym": len(contracts), "LastFragment": "Yes", "NoRelatedSym": contracts}
        self._to_subscriber(user, "SecurityList", listing)
        self.send_after_logon(connection, user, self._seen(logon))

    def throttled(self, connection: Connection, user: User, message: Message) -> None:
        text = f"More than {self.per_second} messages a second, and the buffer is full"
        self.session_reject(user, message, MalformedError("Other", "", text))

    def refuse(self, user: User, message: Message, refusal: RefusedError) -> None:
        # The reject names the request by ClOrdID, so lend it whichever id this message has.
        own_id = next(filter(None, map(message.text, ("QuoteRespID", "QuoteReqID", "IOIID", "QuoteID"))), "")
        named = Message(message.type, message.name, {"ClOrdID": own_id, **message.fields}, message.raw)
        super().refuse(user, named, refusal)

    def send_network_status(self, connection: Connection, user: User, status: str) -> None:
        report = {"NetworkStatusResponseType": "Full", "NetworkResponseID": next(self.market.numbers)}
        link = {"RefCompID": self.comp_id, "StatusValue": status}
        self.reply(connection, "NetworkStatus", report | {"NoCompIDs": [link]})

    def send_session_status(self, user: User, fields: dict[str, Any]) -> None:
        self._to_subscriber(
            user, "TradingSessionStatus", fields | {"TransactTime": moment(self.context.clock())}
        )

    def send_contract_status(self, user: User, instrument: Instrument, status: str) -> None:
        why = {"HaltReason": "Surveillance"} if instrument.halted else {}
        self._to_subscriber(
            user, "SecurityStatus", {"Symbol": instrument.id, "SecurityTradingStatus": status, **why}
        )

    def _to_subscriber(self, user: User, name: str, fields: dict[str, Any]) -> None:
        if self.online[user].details.get("subscription"):
            self.send(user, name, fields)

    def on_report(self, report: object) -> None:
        super().on_report(report)
        for each in (self._orders, *self._others):
            each.on_report(report)
        if isinstance(report, Listed):
            update = {"SecurityUpdateAction": "Added", "NoRelatedSym": [contract_fields(report.instrument)]}
            for user in self.online:
                self._to_subscriber(user, "SecurityListUpdateReport", update)
