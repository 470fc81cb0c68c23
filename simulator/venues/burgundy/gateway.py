"""The EMAPI gateway: sessions, queries, subscriptions and replays. Every request gets exactly one reply."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, ClassVar

from protocols.message import Message, walk
from protocols.settings import GatewaySettings
from protocols.venues.burgundy.session import EmapiSettings
from protocols.venues.burgundy.view import FLOWS_BY_BOOK, Topic
from simulator.connection import Connection
from simulator.gateway import Gateway, Outgoing, SavedSeries, Series
from simulator.model import Reason, RefusedError, User
from simulator.venues.burgundy.events import Publisher
from simulator.venues.burgundy.flows import Flows
from simulator.venues.burgundy.market import BurgundyMarket
from simulator.venues.burgundy.trading import Reply, Trading

HEARTBEAT_SECONDS = 15
LOST_HEARTBEATS = 4

_CODES: dict[str, str] = {
    Reason.UNKNOWN_INSTRUMENT: "NotFound",
    Reason.UNKNOWN_ORDER: "NotFound",
    Reason.UNKNOWN_TRADE: "NotFound",
    Reason.TOO_LATE: "WrongState",
    Reason.PHASE: "WrongState",
    Reason.HALTED: "WrongState",
    **{code: code for code in ("NotLoggedOn", "BadCredentials", "NotFound")},
}


def _why(refusal: RefusedError) -> dict[str, Any]:
    return {"code": _CODES.get(refusal.reason, "BadRequest"), "responseText": refusal.text[:200]}


class EmapiGateway(Gateway):
    protocol: ClassVar[str] = "burgundy.emapi"
    market: BurgundyMarket

    def __init__(
        self, name: str, market: BurgundyMarket, users: Sequence[User], members: dict[str, str]
    ) -> None:
        """`members` gives each member's full name."""
        super().__init__(name, market, users)
        self.members = members
        self.flows = Flows(self.context.clock, self._send_after_reply)
        self.flows.on_published = lambda series, number, event: self.on_numbered(series, number, event)
        self._publisher = Publisher(market, self.flows)
        self._codes = {name: spec.codes for name, spec in self.dictionary.fields.items() if spec.codes}
        self._held: list[tuple[User, str, Mapping[str, Any]]] | None = None
        self._handlers: dict[str, Callable[[User, Message], Reply]] = {
            "TaxHeartbeatReq": self._heartbeat,
            "TaxLogoutReq": lambda user, request: ("SimpleRsp", {}),
            "ChangePasswordReq": self._change_password,
            "QueryOwnMemberReq": lambda user, request: ("QueryOwnMemberRsp", self._member(user.firm)),
            "QueryUsersReq": self._query_users,
            "QueryMemberReq": self._query_members,
            "TaxSnapshotSubscribeReq": self._subscribe,
            "TaxRemoveSubscriptionReq": self._unsubscribe,
            "TaxReplayReq": self._replay,
            **Trading(market, self.dictionary, members).handlers,
        }

    def settings(self) -> dict[str, Any]:
        return {"member": self.user.firm, "user_id": self.user.name, "password": self.user.password}

    def adopt(self, settings: GatewaySettings) -> None:
        assert isinstance(settings, EmapiSettings)
        super().adopt(settings)
        before, self.user.name = self.user.firm, settings.user_id
        self.members[settings.member] = self.members.pop(before)
        for user in self.users.values():
            user.firm = settings.member if user.firm == before else user.firm
        self.users = {user.name: user for user in self.users.values()}

    def series(self) -> dict[str, Series]:
        return self.flows.series()

    def restore_session(self, saved: Mapping[str, Any], series: Mapping[str, SavedSeries]) -> None:
        self.flows.restore(series)

    def on_report(self, report: object) -> None:
        self._publisher.take(report)

    def receive(self, connection: Connection, message: Message) -> None:
        reference = {"clientTxRef": message.get("clientTxRef")}
        self._held = []
        try:
            name, fields = self._answer(connection, message)
        except RefusedError as refusal:
            name = "TaxLoginRsp" if message.name == "TaxLoginReq" else "ResponseMessage"
            fields = _why(refusal)
            if name == "TaxLoginRsp":
                fields["logonAccepted"] = False
        finally:
            held, self._held = self._held, None
        self.reply(connection, name, {**reference, "code": "Ok", **fields})
        for user, event, content in held:
            self.send(user, event, content)
        if connection.user is None or message.name == "TaxLogoutReq":
            connection.close()

    def refuse(self, user: User, message: Message, refusal: RefusedError) -> None:
        if connection := self.online.get(user):
            self.reply(
                connection, "ResponseMessage", {"clientTxRef": message.get("clientTxRef"), **_why(refusal)}
            )

    def _send_after_reply(self, user: User, name: str, fields: Mapping[str, Any]) -> None:
        if self._held is None:
            self.send(user, name, fields)
        else:
            self._held.append((user, name, fields))

    def _answer(self, connection: Connection, request: Message) -> Reply:
        if request.problem:
            raise RefusedError(Reason.OTHER, f"The message cannot be read: {request.problem}")
        if missing := self.dictionary.missing(request):
            raise RefusedError(Reason.OTHER, f"{missing[0]} is missing")
        for name, value in walk(request.fields):
            if name in self._codes and str(value) not in self._codes[name]:
                raise RefusedError(Reason.OTHER, f"{name} cannot be {value}")
        if request.name == "TaxLoginReq":
            return self._log_on(connection, request)
        if connection.user is None:
            raise RefusedError("NotLoggedOn", "Log on first")
        if request.name not in self._handlers:
            raise RefusedError(Reason.OTHER, f"{request.name} is not a request")
        if connection.over_limit() and not self.dictionary.role(request):
            raise RefusedError(Reason.OTHER, f"More than {self.per_second} requests in a second")
        return self._handlers[request.name](connection.user, request)

    # Session

    def _log_on(self, connection: Connection, request: Message) -> Reply:
        user = self.users.get(request.text("user"))
        if user is None or (user.firm, user.password) != (request.text("member"), request.text("password")):
            raise RefusedError("BadCredentials", "The member, user or password is wrong")
        if user.suspended:
            raise RefusedError("BadCredentials", "The user is suspended")
        if connection.user or user in self.online:
            raise RefusedError(Reason.TOO_LATE, "The user is already logged on, here or at the other site")
        self.admit(connection, user)
        connection.details["heartbeat_at"] = self.context.clock()
        return "TaxLoginRsp", {
            "logonAccepted": True,
            "isTestSystem": True,
            "systemName": f"Simulator site {connection.site + 1}",
            "clientHbtInterval": HEARTBEAT_SECONDS,
            "maxLostHeartbeats": LOST_HEARTBEATS,
        }

    def _heartbeat(self, user: User, request: Message) -> Reply:
        self.online[user].details["heartbeat_at"] = self.context.clock()
        return "TaxHeartbeatRsp", {"userData": request.get("userData")}

    def tick(self, connection: Connection, now: float) -> None:
        super().tick(connection, now)
        if now - connection.details.get("heartbeat_at", now) > HEARTBEAT_SECONDS * LOST_HEARTBEATS:
            self.log_out(connection, f"{LOST_HEARTBEATS} heartbeats were missed")

    def log_out(self, connection: Connection, reason: str) -> None:
        self.send_role(connection, "logout", {"responseText": reason})
        connection.close()

    def closed(self, connection: Connection) -> None:
        if connection.user:
            self.flows.forget(connection.user)
        super().closed(connection)

    def _change_password(self, user: User, request: Message) -> Reply:
        given = tuple(map(request.text, ("memberId", "userId", "oldPassword")))
        if given != (user.firm, user.name, user.password):
            raise RefusedError("BadCredentials", "The member, user or old password is wrong")
        if request.text("newPassword") == user.password:
            raise RefusedError(Reason.OTHER, "The new password must differ from the old one")
        user.password = request.text("newPassword")
        return "SimpleRsp", {}

    # Queries

    def _member(self, member: str) -> dict[str, Any]:
        if member not in self.members:
            raise RefusedError("NotFound", f"Unknown member {member}")
        return {"memberId": member, "fullName": self.members[member]}

    def _query_users(self, user: User, request: Message) -> Reply:
        own = [
            {"memberId": one.firm, "userId": one.name} for one in self.users.values() if one.firm == user.firm
        ]
        return "QueryUsersRsp", {"users": own}

    def _query_members(self, user: User, request: Message) -> Reply:
        wanted = [request.text("memberId")] if request.text("memberId") else self.members
        return "QueryMemberRsp", {"members": [self._member(member) for member in wanted]}

    # Flows

    def _topic(self, request: Message) -> Topic:
        topic = Topic(self.dictionary.meaning(request, "flow"), request.text("orderbookFilter"))
        if topic.book and topic.flow not in FLOWS_BY_BOOK:
            raise RefusedError(Reason.OTHER, f"{topic.flow} takes no orderbookFilter")
        if topic.book:
            self.market.instrument(topic.book)
        return topic

    def _subscribe(self, user: User, request: Message) -> Reply:
        topic, wanted = self._topic(request), self.dictionary.meaning(request, "requestType")
        if wanted != "Live":
            books = [self.market.instrument(topic.book)] if topic.book else self.market.books
            events = [event for book in books for event in self._publisher.snapshot(topic.flow, book, user)]
            if topic.flow == "ReferenceData":
                events += [("Member", {"key": member, **self._member(member)}) for member in self.members]
            last = {"pollSequenceNumber": self.flows.last_number(user, topic) or None}
            self._send_batch(user, request, "Snapshot", events, last)
        return "TaxSnapshotSubscribeRsp", {
            "handle": None if wanted == "Snapshot" else self.flows.subscribe(user, topic)
        }

    def _unsubscribe(self, user: User, request: Message) -> Reply:
        self.flows.unsubscribe(user, request.number("handle"))
        return "SimpleRsp", {}

    def _replay(self, user: User, request: Message) -> Reply:
        after = request.number("afterSequenceNumber") if "afterSequenceNumber" in request.fields else None
        self._send_batch(user, request, "Replayed", self.flows.replay(user, self._topic(request), after), {})
        return "TaxReplayRsp", {}

    def _send_batch(
        self, user: User, request: Message, delivery: str, events: list[Outgoing], ending: Mapping[str, Any]
    ) -> None:
        replay = delivery == "Replayed"
        start, end = (
            ("TaxReplayStartEvent", "TaxReplayEndEvent") if replay else ("TaxStartSnapshot", "TaxEndSnapshot")
        )
        subject = {"flow": request.get("flow"), "orderBook": request.get("orderbookFilter")}
        marks = {"clientTxRef": request.get("clientTxRef"), "msgType": delivery}
        for name, fields in [
            (start, subject),
            *events,
            (end, {**subject, **ending, "eventCount": len(events)}),
        ]:
            self._send_after_reply(user, name, {**fields, **marks})
