"""A FIX acceptor. QuickFIX keeps the session rules; a venue supplies handlers and its own habits.

A venue sets `protocol` and `comp_id`, fills `handlers`, and implements `on_report` with `send`.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from enum import StrEnum
from typing import Any, ClassVar

from protocols.dictionary.model import Member
from protocols.errors import BadInputError
from protocols.fix.codec import ENVELOPE, SOH, FixCodec
from protocols.fix.quickfix_session import Engine
from protocols.fix.session import MAX_SEQUENCE_NUMBER, silence_allowed
from protocols.message import UNKNOWN, Fields, Message, to_decimal, walk
from simulator.connection import Connection
from simulator.gateway import Gateway
from simulator.market import Market
from simulator.model import Reason, RefusedError, User

LOGOUT_SECONDS = 2.0


class LogonFault(StrEnum):
    ALREADY_ON = "Already logged on"
    WRONG_PASSWORD = "Wrong password"
    SUSPENDED = "User suspended"
    BAD_TERMS = "EncryptMethod, HeartBtInt or DefaultApplVerID is not valid"


class MalformedError(BadInputError):
    """Raised by `validate` or a handler to get a session Reject. `reason` is a SessionRejectReason."""

    def __init__(self, reason: str, field: str, text: str) -> None:
        super().__init__(text)
        self.reason, self.field = reason, field


class FixGateway(Gateway):
    comp_id: ClassVar[str]
    heartbeat: ClassVar[int] = 30
    """The interval written to the profile. The one in force is the logon's."""
    rejects_unlisted_tags: ClassVar[bool] = False
    """Whether a business message may hold only the fields that the dictionary lists for it."""

    def __init__(self, name: str, market: Market, users: Sequence[User]) -> None:
        super().__init__(name, market, users)
        assert isinstance(self.dialect.codec, FixCodec)
        self.codec = self.dialect.codec
        self.handlers: dict[str, Callable[[User, Message], None]] = {}
        """By message name. Each gets valid messages, in sequence, and may raise RefusedError."""
        self.engines = {user: self.new_engine(user) for user in users}
        self._logons: dict[User, dict[str, Any]] = {}
        self._farewells: dict[User, str] = {}

    # What a venue may override.

    def new_engine(self, user: User) -> Engine:
        """Override to add to `engine.header`."""
        engine = Engine(self.codec, self.comp_id, user.name, initiator=False)
        engine.adjust = lambda name, fields: self.adjust(user, name, fields)
        return engine

    def settings(self) -> dict[str, Any]:
        ids = {"sender_comp_id": self.user.name, "target_comp_id": self.comp_id}
        password = {"password": self.user.password} if self.user.password else {}
        return {**ids, "heartbeat": self.heartbeat, **password}

    def logon_fault(self, user: User, logon: Message) -> str:
        """Why this logon is refused: a LogonFault, a sentence of the venue's, or nothing."""
        if user in self.online:
            return LogonFault.ALREADY_ON
        if user.password and logon.text("Password") != user.password:
            return LogonFault.WRONG_PASSWORD
        if user.suspended:
            return LogonFault.SUSPENDED
        versioned = not self.codec.begin_string.startswith("FIXT") or logon.text("DefaultApplVerID") == "9"
        sound = versioned and logon.text("EncryptMethod") == "0" and logon.number("HeartBtInt") > 0
        return "" if sound else LogonFault.BAD_TERMS

    def refuse_logon(self, connection: Connection, user: User, fault: str) -> None:
        """Say no, leaving the sequence numbers alone. The line closes afterwards."""
        if fault != LogonFault.ALREADY_ON:
            fields = {"Text": fault}
            self.adjust(user, "Logout", fields)
            connection.write(self.engines[user].compose("Logout", fields, 1, self.context.clock()))

    def logon_reply(self, user: User, logon: Message) -> dict[str, Any]:
        """The fields that answer a good logon."""
        return {name: logon.get(name) for name in ("EncryptMethod", "HeartBtInt", "DefaultApplVerID")}

    def logged_on(self, connection: Connection, user: User, logon: Message) -> None:
        """The logon has been answered. Set `connection.heartbeat_seconds` to 0 here to send none unasked."""
        self.send_backlog(user)

    def adjust(self, user: User, name: str, fields: dict[str, Any]) -> None:
        """Change a session message that QuickFIX has made. A Logout of our own has its reason in Text."""
        if name == "Logon":
            fields.update(self._logons[user])
        elif name == "Logout" and user in self._farewells:
            fields["Text"] = self._farewells.pop(user)

    def session_message(self, connection: Connection, user: User, message: Message) -> None:
        """A session message from the firm, after QuickFIX has answered it."""

    def business_message(self, connection: Connection, user: User, message: Message) -> None:
        """A business message in sequence. Override to hold it back, and `handle` it later."""
        if connection.over_limit():
            self.business_reject(user, message, "Other", "Message rate exceeded")
        else:
            self.handle(user, message)

    def validate(self, message: Message) -> None:
        """Raise MalformedError for a message that breaks the dictionary."""
        if message.name == UNKNOWN:
            raise MalformedError("InvalidMsgType", "MsgType", "Invalid MsgType")
        for name in self.dictionary.missing(message):
            raise MalformedError("RequiredTagMissing", name, f"Required tag missing: {name}")
        if self.rejects_unlisted_tags:
            members = [*self.dictionary.header, *self.dictionary.messages[message.name].fields]
            for name in _unlisted(members, message.fields):
                raise MalformedError("TagNotDefined", name, f"Tag not defined for this message: {name}")
        for name, value in walk(message.fields):
            spec = self.dictionary.fields.get(name)
            if value == "":
                raise MalformedError("NoValue", name, f"Tag has no value: {name}")
            if SOH in str(value):
                raise MalformedError("InvalidTag", name, f"What follows {name} is not a tag and value")
            if spec and spec.numeric:
                number = to_decimal(value)
                if number is None or (spec.type != "price" and number != int(number)):
                    raise MalformedError("BadFormat", name, f"Incorrect data format: {name}")

    def refuse(self, user: User, message: Message, refusal: RefusedError) -> None:
        """Answer a RefusedError that a handler let through."""
        reason = "UnknownSecurity" if refusal.reason == Reason.UNKNOWN_INSTRUMENT else "Other"
        self.business_reject(user, message, reason, refusal.text)

    # What a venue calls.

    def handle(self, user: User, message: Message) -> None:
        try:
            if message.name in self.handlers or message.name == UNKNOWN:
                self.validate(message)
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
        why = {"RefTagID": tag if to_decimal(tag) else None, "SessionRejectReason": error.reason}
        self.send(user, "Reject", {**_referring_to(message), **why, "Text": str(error)})

    def business_reject(self, user: User, message: Message, reason: str, text: str) -> None:
        client_id = message.text("ClOrdID").partition(SOH)[0]
        why = {"BusinessRejectRefID": client_id, "BusinessRejectReason": reason, "Text": text}
        self.send(user, "BusinessMessageReject", {**_referring_to(message), **why})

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
            self._farewells[user] = reason
            connection.write(b"".join(self.engines[user].logout(self.context.clock())))
            self.release(connection)
            # The firm's answering Logout takes a sequence number, so it is worth waiting for.
            self.context.later(LOGOUT_SECONDS, connection.close)

    def sequence(self) -> dict[str, Any]:
        engine = self.engines[self.user]
        return {"next_out": engine.next_in, "next_in": engine.next_out}

    def set_sequence(self, next_in: int | None, next_out: int | None) -> None:
        if any(n is not None and not 0 < n <= MAX_SEQUENCE_NUMBER for n in (next_in, next_out)):
            raise BadInputError(f"A sequence number runs from 1 to {MAX_SEQUENCE_NUMBER:,}.")
        engine = self.engines[self.user]
        engine.next_in, engine.next_out = next_in or engine.next_in, next_out or engine.next_out

    # The session.

    def receive(self, connection: Connection, message: Message) -> None:
        user = connection.user
        if user is None:
            self._log_on(connection, message)
        elif message.problem:
            return  # FIX ignores a garbled message; the gap that it leaves brings a resend
        elif message.name == "Logon" and message.number("MsgSeqNum") == self.engines[user].next_in:
            self.engines[user].next_in += 1
            self.session_reject(user, message, MalformedError("Other", "", LogonFault.ALREADY_ON))
        else:
            self._pass_to_engine(connection, user, message)
            if self.engines[user].ended:
                connection.close()
            elif self.dictionary.role(message):
                self.session_message(connection, user, message)

    def _pass_to_engine(self, connection: Connection, user: User, message: Message) -> None:
        engine = self.engines[user]
        for raw in engine.receive(message, self.context.clock()):
            connection.write(raw)
        delivered, engine.delivered = engine.delivered, []
        for business in delivered:
            if self.online.get(user) is connection:
                self.business_message(connection, user, business)

    def _log_on(self, connection: Connection, logon: Message) -> None:
        user = self.users.get(logon.text("SenderCompID"))
        addressed = (logon.text("BeginString"), logon.text("TargetCompID"))
        ours = addressed == (self.codec.begin_string, self.comp_id)
        if user is None or logon.name != "Logon" or logon.problem or not ours:
            connection.close()
        elif fault := self.logon_fault(user, logon):
            self.refuse_logon(connection, user, fault)
            connection.close()
        else:
            for leaving in [other for other in self.connections if other.user is user]:
                leaving.close()
            connection.user, self._logons[user] = user, self.logon_reply(user, logon)
            self._pass_to_engine(connection, user, logon)
            if self.engines[user].logged_on:
                connection.heartbeat_seconds = logon.number("HeartBtInt")
                connection.heartbeat_timeout = 2 * silence_allowed(connection.heartbeat_seconds)
                self.admit(connection, user)
                self.logged_on(connection, user, logon)
            else:
                connection.close()

    def tick(self, connection: Connection, now: float) -> None:
        if connection.user and self.online.get(connection.user) is not connection:
            return
        quiet = 0 < connection.heartbeat_timeout / 2 < now - connection.last_received
        if quiet and connection.details.get("tested_after") != connection.last_received:
            connection.details["tested_after"] = connection.last_received
            self.reply(connection, "TestRequest", {"TestReqID": f"QUIET{next(self.market.numbers)}"})
        super().tick(connection, now)

    def closed(self, connection: Connection) -> None:
        if connection.user:
            self.engines[connection.user].disconnect()
        super().closed(connection)


def _referring_to(message: Message) -> dict[str, Any]:
    return {"RefSeqNum": message.number("MsgSeqNum"), "RefMsgType": message.type}


def _unlisted(members: Sequence[Member], fields: Fields) -> Iterator[str]:
    listed = {member.name: member.members for member in members}
    for key, value in fields.items():
        name = key.partition("#")[0]
        if name not in listed and name not in ENVELOPE:
            yield name
        for entry in value if isinstance(value, list) else ():
            yield from _unlisted(listed.get(name, []), entry)
