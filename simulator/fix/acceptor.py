"""A FIX acceptor. It is strict, but for the departures that the venue's dictionary declares.

A venue sets `protocol` and `comp_id`, fills `handlers`, and implements `on_report` with `send`.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from enum import StrEnum
from functools import partial
from typing import Any, ClassVar

from protocols.errors import BadInputError
from protocols.fix.codec import SOH, FixCodec
from protocols.fix.engine import Engine
from protocols.fix.inbound import MAX_SEQUENCE_NUMBER
from protocols.fix.session import FixSettings, silence_allowed
from protocols.fix.tags import BUSINESS_REJECT, LOGON, SESSION_TYPES
from protocols.fix.validation import Departures, RejectReason, Violation
from protocols.message import Message, to_text
from protocols.own_fields import OwnFields
from protocols.schedule import DailyReset
from protocols.settings import GatewaySettings
from simulator.connection import Connection
from simulator.gateway import KEPT_MESSAGES, Gateway, SavedSeries, Series
from simulator.market import Market
from simulator.model import Reason, RefusedError, User

GAP_PATIENCE_SECONDS = 10.0
LOGOUT_SECONDS = 2.0


class LogonFault(StrEnum):
    ALREADY_ON = "Already logged on"
    WRONG_PASSWORD = "Wrong password"
    SUSPENDED = "User suspended"
    BAD_TERMS = "EncryptMethod, HeartBtInt or DefaultApplVerID is not valid"


_REJECT_REASONS = {
    "InvalidTag": RejectReason.INVALID_TAG,
    "RequiredTagMissing": RejectReason.REQUIRED_TAG_MISSING,
    "TagNotDefined": RejectReason.TAG_NOT_FOR_MESSAGE,
    "NoValue": RejectReason.NO_VALUE,
    "ValueOutOfRange": RejectReason.VALUE_OUT_OF_RANGE,
    "BadFormat": RejectReason.BAD_FORMAT,
}


class MalformedError(BadInputError):
    """Raised by a handler to get a session Reject. `reason` is a SessionRejectReason."""

    def __init__(self, reason: str, field: str, text: str) -> None:
        super().__init__(text)
        self.reason, self.field = reason, field


class FixGateway(Gateway):
    comp_id: str
    heartbeat: ClassVar[int] = 30
    """The interval written to the profile. The one in force is the logon's."""
    numbers_session_messages = True

    def __init__(self, name: str, market: Market, users: Sequence[User]) -> None:
        super().__init__(name, market, users)
        assert isinstance(self.dialect.codec, FixCodec)
        self.codec = self.dialect.codec
        self.handlers: dict[str, Callable[[User, Message], None]] = {}
        """By message name. Each gets valid messages, in sequence, and may raise RefusedError."""
        self.schedule = DailyReset.of(self.dialect.protocol.session.daily_reset)
        self.days: dict[User, str] = {}
        """The session day of each user's numbers."""
        self._last_wins = Departures.of(self.dictionary.encoding).repeated_tags == "last_wins"
        self._agreed_tags: Collection[str] = ()
        self.engines = {user: self.new_engine(user) for user in users}
        self._logons: dict[User, dict[str, Any]] = {}
        self._logout_text: dict[User, str] = {}

    # What a venue may override.

    def new_engine(self, user: User) -> Engine:
        """Override to add to `engine.header`."""
        engine = Engine(self.codec, self.comp_id, user.name, initiator=False, also_allowed=self._agreed_tags)
        engine.adjust = lambda name, fields: self.adjust(user, name, fields)
        engine.gap.patience = GAP_PATIENCE_SECONDS
        return engine

    def adopt(self, settings: GatewaySettings) -> None:
        """The fields that the profile has the firm send count as agreed with the venue."""
        super().adopt(settings)
        assert isinstance(settings, FixSettings)
        self.comp_id = settings.target_comp_id
        self._agreed_tags = OwnFields(self.dictionary, settings.fields).tags
        self.schedule = DailyReset.of(settings.daily_reset) if settings.daily_reset else self.schedule
        self.engines = {user: self.new_engine(user) for user in self.engines}

    def settings(self) -> dict[str, Any]:
        ids = {"sender_comp_id": self.user.name, "target_comp_id": self.comp_id}
        password = {"password": self.user.password} if self.user.password else {}
        return {**ids, "heartbeat": self.heartbeat, **password}

    def logon_fault(self, user: User, logon: Message) -> str:
        """Why this logon is refused: a LogonFault, a sentence of the venue's, or nothing."""
        if user in self.online:
            return LogonFault.ALREADY_ON
        if user.password and logon.text(self.codec.name_of(554)) != user.password:
            return LogonFault.WRONG_PASSWORD
        if user.suspended:
            return LogonFault.SUSPENDED
        version = self.dictionary.encoding.get("appl_ver_id", "9")
        versioned = (
            not self.codec.begin_string.startswith("FIXT") or logon.text("DefaultApplVerID") == version
        )
        sound = versioned and logon.text("EncryptMethod") in ("0", "") and logon.number("HeartBtInt") > 0
        return "" if sound else LogonFault.BAD_TERMS

    def refuse_logon(self, connection: Connection, user: User, fault: str) -> None:
        """Say no, leaving the sequence numbers alone. The connection closes afterwards."""
        if fault != LogonFault.ALREADY_ON:
            fields = {"Text": fault}
            self.adjust(user, "Logout", fields)
            connection.write(self.engines[user].compose("Logout", fields, 1, self.context.clock()))

    def logon_reply(self, user: User, logon: Message) -> dict[str, Any]:
        """The fields that answer a good logon."""
        repeated = {name: logon.get(name) for name in ("EncryptMethod", "HeartBtInt", "DefaultApplVerID")}
        return {name: value for name, value in repeated.items() if value is not None}

    def logged_on(self, connection: Connection, user: User, logon: Message) -> None:
        """The logon has been answered. Set `connection.heartbeat_seconds` to 0 here to send none unasked."""
        self.send_backlog(user)

    def adjust(self, user: User, name: str, fields: dict[str, Any]) -> None:
        """Change a session message that the engine has made. A Logout of our own has its reason in Text."""
        if name == "Logon":
            fields.update(self._logons[user])
            if (expected := self.codec.name_of(789)) in fields:
                fields[expected] = self.engines[user].next_in
        elif name == "Logout" and user in self._logout_text:
            fields["Text"] = self._logout_text.pop(user)

    def session_message(self, connection: Connection, user: User, message: Message) -> None:
        """A session message from the firm, after the engine has answered it."""

    def business_message(self, connection: Connection, user: User, message: Message) -> None:
        """A business message in sequence. Override to hold it back, and `handle` it later."""
        if connection.over_limit():
            self.business_reject(user, message, "Throttled", "Message rate exceeded")
        else:
            self.deliver(connection, message, partial(self.handle, user, message))

    def refuse(self, user: User, message: Message, refusal: RefusedError) -> None:
        """Answer a RefusedError that a handler let through."""
        reason = "UnknownSecurity" if refusal.reason == Reason.UNKNOWN_INSTRUMENT else "Other"
        self.business_reject(user, message, reason, refusal.text)

    # What a venue calls.

    def handle(self, user: User, message: Message) -> None:
        try:
            if message.name in self.handlers:
                self.handlers[message.name](user, message)
            else:
                text = f"{message.name} is not taken on this gateway"
                self.business_reject(user, message, "UnsupportedMessageType", text)
        except MalformedError as error:
            self.session_reject(user, message, error)
        except RefusedError as refusal:
            self.refuse(user, message, refusal)

    def session_reject(self, user: User, message: Message, error: MalformedError) -> None:
        tag = self.codec.tags.get(error.field, error.field)
        reason = _REJECT_REASONS.get(error.reason, RejectReason.OTHER)
        violation = Violation(reason, tag if tag.isdigit() else "", str(error))
        self.send(user, "Reject", self.engines[user].rejection(message, violation))

    def business_reject(self, user: User, message: Message, reason: str, text: str) -> None:
        if BUSINESS_REJECT not in self.dictionary.by_type:  # FIX 4.0 and 4.1
            self.session_reject(user, message, MalformedError("Other", "", text))
            return
        client_id = message.text("ClOrdID").partition(SOH)[0]
        about = {"RefSeqNum": message.number("MsgSeqNum"), "RefMsgType": message.type}
        why = {"BusinessRejectRefID": client_id, "BusinessRejectReason": reason, "Text": text}
        self.send(user, "BusinessMessageReject", about | why)

    def encode(self, user: User, name: str, fields: Mapping[str, Any]) -> bytes:
        return b"".join(self.engines[user].send(name, fields, self.context.clock()))

    def reply(self, connection: Connection, name: str, fields: Mapping[str, Any]) -> None:
        if connection.user:
            connection.write(self.encode(connection.user, name, fields))

    def repeat(self, user: User, count: int, marks: Mapping[str, Any] | None = None) -> None:
        super().repeat(user, count, marks or {"PossResend": "Y"})

    def log_out(self, connection: Connection, reason: str) -> None:
        user = connection.user
        if user and self.online.get(user) is connection:
            self._logout_text[user] = reason
            connection.write(b"".join(self.engines[user].logout(self.context.clock())))
            self.release(connection)
            # The firm's answering Logout takes a sequence number, so it is worth waiting for.
            self.context.later(LOGOUT_SECONDS, connection.close)

    def sequence(self) -> dict[str, Any]:
        engine = self.engines[self.user]
        self._check_day(self.user)
        day = {"day": self.days[self.user]} if self.user in self.days else {}
        return {"next_out": engine.next_in, "next_in": engine.next_out, **day}

    def set_sequence(self, next_in: int | None, next_out: int | None) -> None:
        if any(n is not None and not 0 < n <= MAX_SEQUENCE_NUMBER for n in (next_in, next_out)):
            raise BadInputError(f"A sequence number runs from 1 to {MAX_SEQUENCE_NUMBER:,}.")
        engine = self.engines[self.user]
        self._check_day(self.user)
        if next_in:
            engine.next_in = next_in
        if next_out:
            engine.next_out = next_out

    def encoded(self, user: User, raw: bytes) -> None:
        if user is self.user:
            self.on_numbered("", self.engines[user].next_out - 1, raw)

    def series(self) -> dict[str, Series]:
        """A message that is no longer kept gets a gap fill."""
        return {"": Series(self.engines[self.user].next_out - 1, KEPT_MESSAGES)}

    def saved_session(self) -> dict[str, Any]:
        return FixGateway.sequence(self)

    def restore_session(self, saved: Mapping[str, Any], series: Mapping[str, SavedSeries]) -> None:
        self.set_sequence(saved["next_out"], saved["next_in"])
        if "day" in saved:
            self.days[self.user] = saved["day"]
        for raw in series[""].messages.values() if "" in series else ():
            self.engines[self.user].store(raw)

    # The session.

    def receive(self, connection: Connection, message: Message) -> None:
        if connection.user is None:
            self._log_on(connection, message)
        else:
            self._pass_to_engine(connection, connection.user, message)

    def _pass_to_engine(self, connection: Connection, user: User, message: Message) -> None:
        engine, now = self.engines[user], self.context.clock()
        if engine.inbound.take_routine(message, now):
            delivered, fatal = [message], None
        else:
            received = engine.receive(message, now)
            delivered, fatal = received.delivered, received.fatal
            for raw in received.replies:
                connection.write(raw)
        for each in delivered if self.online.get(user) is connection else ():
            if each.type not in SESSION_TYPES:
                request = _last_values(each) if self._last_wins else each
                self.business_message(connection, user, request)
            elif not engine.ended:
                self.session_message(connection, user, each)
            if self.online.get(user) is not connection:
                break
        if engine.ended:
            connection.close(fatal.text if fatal else "")

    def _log_on(self, connection: Connection, logon: Message) -> None:
        user = self.users.get(logon.text("SenderCompID"))
        if (stranger := self._not_our_logon(logon)) or user is None:
            connection.close(stranger or f"SenderCompID (49) {logon.text('SenderCompID')} is not known")
            return
        if fault := self.logon_fault(user, logon):
            self.refuse_logon(connection, user, fault)
            connection.close(fault)
            return
        for leaving in [other for other in self.connections if other.user is user]:
            leaving.close()
        self._check_day(user)
        expected = {name: 0 for name in [self.codec.name_of(789)] if name in logon.fields}
        connection.user, self._logons[user] = user, self.logon_reply(user, logon) | expected
        self._pass_to_engine(connection, user, logon)
        if self.engines[user].logged_on:
            connection.heartbeat_seconds = logon.number("HeartBtInt")
            connection.heartbeat_timeout = 2 * silence_allowed(connection.heartbeat_seconds)
            self.admit(connection, user)
            self.logged_on(connection, user, logon)
        else:
            connection.close("the logon was not accepted")

    def _not_our_logon(self, logon: Message) -> str:
        """Why a first message gets no answer at all."""
        if garbled := self.engines[self.user].inbound.garbled(logon):
            return f"the first message is garbled: {garbled}"
        if logon.type != LOGON:
            return f"the first message is a {logon.name}, not a Logon"
        for name, tag, due in ("BeginString", 8, self.codec.begin_string), ("TargetCompID", 56, self.comp_id):
            if logon.text(name) != due:
                return f"{name} ({tag}) is {to_text(logon.get(name)) or 'missing'}, not {due}"
        if self._last_wins and any("#" in name for name in logon.fields):
            return "a tag appears twice in the Logon"
        return ""

    def _check_day(self, user: User) -> None:
        if self.schedule and user not in self.online:
            today = self.schedule.day(self.context.clock())
            if self.days.get(user, today) < today:
                self.engines[user].next_in = self.engines[user].next_out = 1
            self.days[user] = today

    def tick(self, connection: Connection, now: float) -> None:
        if connection.user and self.online.get(connection.user) is not connection:
            return
        quiet = 0 < connection.heartbeat_timeout / 2 < now - connection.last_received
        if quiet and connection.details.get("tested_after") != connection.last_received:
            connection.details["tested_after"] = connection.last_received
            self.reply(connection, "TestRequest", {"TestReqID": f"QUIET{next(self.market.numbers)}"})
        for raw in self.engines[connection.user].tick(now) if connection.user else ():
            connection.write(raw)
        super().tick(connection, now)

    def closed(self, connection: Connection) -> None:
        if connection.user:
            self.engines[connection.user].disconnect()
        super().closed(connection)


def _last_values(message: Message) -> Message:
    """The message as a venue reads it at which the last of two equal tags wins."""
    if not any("#" in name for name in message.fields):
        return message
    fields = {name.partition("#")[0]: value for name, value in message.fields.items()}
    return Message(message.type, message.name, fields, message.raw)
