"""The firm's side of a session, with no I/O: messages and time go in, bytes and notices come out."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar, TypeAlias

from protocols.admission import Admission
from protocols.dictionary.dictionary import Dictionary
from protocols.dictionary.model import Role
from protocols.errors import LineError
from protocols.inbound import BinaryInbound
from protocols.message import UNREADABLE, Message
from protocols.own_fields import OwnFields
from protocols.schedule import DailyReset
from protocols.settings import GatewaySettings, NumberedSettings

if TYPE_CHECKING:
    from protocols.dialect import Dialect


class State(StrEnum):
    DOWN = "down"
    CONNECTED = "connected"
    LOGGING_ON = "logging on"
    UP = "up"
    LOGGING_OFF = "logging off"


@dataclass(frozen=True, slots=True)
class Close:
    """End the connection. `by` is the side that hung up, or that logged out first."""

    reason: str
    by: str = "firm"
    orderly: bool = True


@dataclass(frozen=True, slots=True)
class Notice:
    text: str
    trouble: bool = field(default=False, compare=False)
    """Whether the tester should see it at once."""


Output: TypeAlias = bytes | Close | Notice

LOGON_SECONDS = 10.0
LOGOUT_SECONDS = 3.0


class Session:
    """Logon, logout and heartbeats, found by their roles in the dictionary. Venues override what differs."""

    takes_password: ClassVar[bool] = True
    new_password_field: ClassVar[str] = "NewPassword"
    daily_reset: ClassVar[str] = ""
    """When the venue starts its numbers again, such as "00:00 Europe/London". Empty if it keeps them."""

    def __init__(self, dialect: "Dialect", settings: GatewaySettings, pace: float = 1.0) -> None:
        self.dialect, self.settings, self.pace = dialect, settings, pace
        self.state = State.DOWN
        self.password = ""
        self.heartbeat_seconds = 0.0
        """Our longest silence; 0 sends no heartbeats."""
        self.heartbeat_timeout = 0.0
        """The venue's longest silence; 0 waits for ever."""
        self.refusal: str | None = None
        """Why the last logon was refused, until the next one."""
        self.advice = ""
        """What to do about that refusal, where its cause is known not to be the ids or the password."""
        self.password_expired = False
        """Whether that refusal says that the password must be changed."""
        self.clock_difference: float | None = None
        """The venue's clock less ours, in seconds, if the last logon's answer told the time."""
        self.may_resend = True
        """False where no order may leave, not even an earlier one that the venue asks for."""
        self.may_be_closed = False
        """Set while a close by the venue is the protocol's normal end."""
        self.outputs: list[Output] = []
        self.released: list[Message] = []
        """The held messages that `receive` has let through. The caller empties it."""
        self._own_fields = OwnFields(dialect.dictionary, settings.fields)
        chosen = settings.daily_reset if isinstance(settings, NumberedSettings) else ""
        self.schedule = DailyReset.of(chosen or self.daily_reset)
        self.day = ""
        """The session day that the numbers belong to, if that is known."""
        self.last_sent = self.last_received = self._asked_at = 0.0
        self._offered_password = ""
        self._inbound = self._new_inbound()

    @property
    def own_fields(self) -> OwnFields:
        """The tester may change them during a run."""
        if self._own_fields.tables != self.settings.fields:
            self._own_fields = OwnFields(self.dialect.dictionary, self.settings.fields)
        return self._own_fields

    @property
    def needs_password(self) -> bool:
        return self.takes_password

    @staticmethod
    def number_of(dictionary: Dictionary, message: Message) -> int:
        """A binary message's place in an unbroken count; 0 if it has none."""
        return 0

    def _new_inbound(self) -> BinaryInbound:
        number_of = partial(self.number_of, self.dialect.dictionary)
        return BinaryInbound(self.dialect, "venue", number_of, strict=self.settings.validation == "strict")

    def drain(self) -> list[Output]:
        """Once these have been stored and written, call `confirm_sent`; if that fails, `take_back`."""
        outputs, self.outputs = self.outputs, []
        return outputs

    def confirm_sent(self) -> None:
        """What was last drained has left, so it may be sent again if the venue asks."""

    def take_back(self) -> None:
        """What was last drained did not leave. It must never leave later, and uses up no number."""

    def notify(self, text: str, trouble: bool = False) -> None:
        self.outputs.append(Notice(text, trouble))

    def route(self, last_address: str) -> list[str]:
        """The addresses for the next connection, in the order to try them."""
        return self.settings.addresses

    def opened(self, now: float) -> None:
        has_logon = self.dialect.dictionary.with_role("logon", "firm") is not None
        self.state = State.CONNECTED if has_logon else State.UP
        self.last_sent = self.last_received = now
        self.refusal, self.advice, self.clock_difference = None, "", None
        self.password_expired, self._inbound = False, self._new_inbound()
        self.check_day(now)

    def check_day(self, now: float) -> None:
        """Start the numbers again if they are those of an earlier session day."""
        if self.schedule:
            stored, self.day = self.day, self.schedule.day(now)
            if stored and stored < self.day and (change := self.start_day()):
                self.notify(
                    f"A new session day began at {self.schedule.text} (the last was {stored}). {change}",
                    trouble=True,
                )

    def start_day(self) -> str:
        """Forget what the venue forgets overnight. Returns a sentence on that, if there was anything."""
        return ""

    def closed(self) -> None:
        if self.state is State.LOGGING_ON:
            self.refusal = (
                "The venue closed the connection without answering the logon. Check the ids and password."
            )
        self.state = State.DOWN

    def logon_fields(self) -> dict[str, Any]:
        return {}

    def logon(self, fields: Mapping[str, Any], now: float) -> None:
        """`fields` replace or add to those from the profile."""
        if self.state is State.CONNECTED:
            spec = self.dialect.dictionary.with_role("logon", "firm")
            fields = self.own_fields.added_to(spec.name, fields) if spec else fields
            self._offered_password = str(fields.get(self.new_password_field) or "")
            self.state, self._asked_at = State.LOGGING_ON, now
            self.send_role("logon", {**self.logon_fields(), **fields}, now)

    def logout(self, now: float) -> None:
        self.state, self._asked_at = State.LOGGING_OFF, now
        if not self.send_role("logout", {}, now):
            self.outputs.append(Close("logged out"))

    def send(self, name: str, fields: Mapping[str, Any], now: float) -> None:
        """Send for the tester. A session may hold the message back, as under a throttle."""
        if self.state is not State.UP:
            raise LineError("not logged on")
        self.transmit(name, fields, now)

    def preview(self, name: str, fields: Mapping[str, Any], now: float) -> bytes:
        """The bytes that `send` would put on the wire now. Numbered protocols add their header here."""
        return self.dialect.codec.encode(name, self.own_fields.added_to(name, fields))

    def transmit(self, name: str, fields: Mapping[str, Any], now: float) -> None:
        self.outputs.append(self.preview(name, fields, now))
        self.last_sent = now

    def send_role(self, role: Role, fields: Mapping[str, Any], now: float) -> bool:
        spec = self.dialect.dictionary.with_role(role, "firm")
        if spec:
            self.transmit(spec.name, fields, now)
        return spec is not None

    def receive(self, message: Message, now: float) -> Admission:
        """Decide what a message is, and act on it if it counts."""
        self.last_received = now
        admission = self._inbound.take(message)
        if admission.counts:
            self.handle(message, now)
        elif message.name == UNREADABLE and self.settings.transport != "udp":  # a datagram starts afresh
            self.outputs.append(Close(f"the stream cannot be read: {message.problem}", orderly=False))
        return admission

    def handle(self, message: Message, now: float) -> None:
        """Act on a message that counts. Messages come here in sequence."""
        role = self.dialect.dictionary.role(message)
        if self.state is State.LOGGING_ON and (reason := self.dialect.rules.refusal(message)):
            self.refused(reason)
        elif self.state is State.LOGGING_ON and role == "logon":
            self.accepted(message, now)
        elif role == "logout":
            self.logged_out(message)
        elif role == "test_request":
            self.send_role("heartbeat", {}, now)

    def accepted(self, reply: Message, now: float) -> None:
        self.state = State.UP
        self.password = self._offered_password or self.password

    def refused(self, reason: str, advice: str = "") -> None:
        self.state, self.refusal, self.advice = State.LOGGING_OFF, f"The logon was refused. {reason}", advice
        self.outputs.append(Close(self.refusal, "venue"))

    def logged_out(self, message: Message) -> None:
        summary = self.dialect.dictionary.summary(message)
        if self.state is State.LOGGING_ON:
            self.refused(summary)
        elif self.state is State.LOGGING_OFF:
            self.outputs.append(Close("logged out"))
        else:
            self.outputs.append(Close(f"the venue logged us out. {summary}".strip(), "venue"))

    def tick(self, now: float) -> None:
        if self.state is State.LOGGING_ON and now - self._asked_at > LOGON_SECONDS:
            self.state = State.LOGGING_OFF
            self.refusal = self.refusal or f"No answer to the logon in {LOGON_SECONDS:g} s."
            self.outputs.append(Close(self.refusal, orderly=False))
        elif self.state is State.LOGGING_OFF and now - self._asked_at > LOGOUT_SECONDS:
            self.outputs.append(Close("no answer to the logout"))
        elif self.state is State.UP:
            if 0 < self.heartbeat_timeout < now - self.last_received:
                reason = f"nothing from the venue for {self.heartbeat_timeout:g} s"
                self.outputs.append(Close(reason, orderly=False))
            elif 0 < self.heartbeat_seconds <= now - self.last_sent:
                self.send_role("heartbeat", {}, now)

    def sequence(self) -> tuple[int, int] | None:
        """The next numbers out and in; 0 for a direction that has none, None where neither has."""
        return None

    def set_sequence(self, next_out: int | None, next_in: int | None) -> None:
        raise LineError("this protocol has no sequence numbers to set")

    def snapshot(self) -> dict[str, Any]:
        """What must survive a restart, as JSON."""
        numbers = self.sequence()
        day = {"day": self.day} if self.day else {}
        return {"next_out": numbers[0], "next_in": numbers[1], **day} if numbers else {}

    def restore(self, snapshot: Mapping[str, Any]) -> None:
        """Numbers stored with no day, as earlier releases stored them, are taken for today's."""
        if "next_out" in snapshot:
            self.set_sequence(snapshot["next_out"], snapshot["next_in"])
            self.day = str(snapshot.get("day", ""))
