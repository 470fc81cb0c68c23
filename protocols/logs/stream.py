"""One connection of somebody else's, turned into the events that a run of our own would have recorded."""

from typing import Any

from protocols.dialect import Dialect
from protocols.events import LINE, MESSAGE, NOTICE, Direction, Event
from protocols.logs.chunks import Flow, Piece
from protocols.logs.resync import Resyncing
from protocols.masking import Secrets
from protocols.message import UNREADABLE, Message


def session_name(dialect: Dialect, message: Message, direction: Direction) -> str:
    """The firm's and the venue's CompIDs, or the user in a logon; empty if the message does not tell."""
    ids = [message.text("SenderCompID"), message.text("TargetCompID")]
    if all(ids):
        return "->".join(ids if direction == "out" else reversed(ids))
    if direction == "out" and dialect.dictionary.role(message) == "logon":
        for member in dialect.dictionary.messages[message.name].fields:
            spec, value = dialect.dictionary.field(member.name), message.fields.get(member.name)
            if isinstance(value, str) and len(value) > 1 and not (spec.secret or spec.codes):
                return value
    return ""


class Conversation:
    """Each event's data names its `line`, and its `session` once that is known. Secrets are masked.

    Where connections are not shown, as in a log, they are inferred from logons and logouts.
    """

    def __init__(
        self,
        gateway: str,
        dialect: Dialect,
        flow: Flow,
        firm_side: int,
        line: int,
        secrets: Secrets | None = None,
    ) -> None:
        self.gateway, self.dialect, self.flow, self.firm_side = gateway, dialect, flow, firm_side
        self.address = (
            ""
            if flow.medium in ("log", "stream")
            else flow.ends[firm_side if flow.medium == "udp" else 1 - firm_side]
        )
        self.labels: dict[str, Any] = {"line": line}
        self._secrets = secrets or Secrets()
        self._framers = [Resyncing(dialect, lost=flow.joined_late) for _ in flow.ends]
        self._roles = {name: spec.role for name, spec in dialect.dictionary.messages.items()}
        self._has_logon = dialect.dictionary.with_role("logon", "firm") is not None
        self._inferring = flow.medium in ("log", "stream")
        self._open = self._up = self._logging_on = False
        self._goodbyes: list[Direction] = []
        self._direction: Direction = "out"
        self._time = 0.0

    def placed(self, piece: Piece) -> tuple[Direction, float]:
        """A log's times come from two clocks, and must not run backwards."""
        if not 0 < self._time - piece.time < 60:
            self._time = piece.time
        return "out" if piece.side == self.firm_side else "in", self._time

    def split(self, piece: Piece) -> list[Piece]:
        """A piece of a stream as the sound FIX messages that it completes, and the rest."""
        flow, side, time = piece.flow, piece.side, piece.time
        sound, rest = self._framers[side].take_sound(piece.data)
        pieces = [Piece(flow, side, time, "message", raw) for raw in sound]
        return [*pieces, Piece(flow, side, time, "data", rest)] if rest else pieces

    def is_routine(self, piece: Piece) -> bool:
        """Whether it is one FIX message in an open session, with no known password. It needs no `take`."""
        return self._up and piece.kind == "message" and self._secrets.is_clear(piece.data)

    def take(self, piece: Piece) -> list[Event]:
        direction, _ = self.placed(piece)
        framer = self._framers[piece.side]
        if piece.kind == "message":
            message = self.dialect.codec.decode(piece.data)
            message.problem = piece.note or message.problem
            return self._message(message, direction)
        if piece.kind == "data":
            messages = framer.feed(piece.data) + (framer.finish() if self.flow.medium == "udp" else [])
            events = [event for message in messages for event in self._message(message, direction)]
            return self._skipped(framer) + events if framer.skipped and events else events
        if piece.kind == "connected":
            return self._connected()
        if piece.kind == "unreachable":
            return [self._line("unreachable", reason=piece.note)]
        rest = framer.finish(lost=piece.kind == "gap")
        events = [event for message in rest for event in self._message(message, direction)]
        if piece.kind == "gap":
            return [*events, self._event(NOTICE, text=f"{piece.note}.", gap=True)]
        by = "firm" if direction == "out" else "venue"
        return events + self._closed(by, f"the {by} {piece.note} the line")

    def _skipped(self, framer: Resyncing) -> list[Event]:
        count, framer.skipped = framer.skipped, 0
        return [self._event(NOTICE, text=f"Passed over {count:,} bytes to the next whole message.")]

    def finish(self) -> list[Event]:
        """What is left of messages that were never completed."""
        return [
            event
            for side, framer in enumerate(self._framers)
            for message in framer.finish()
            for event in self._message(message, "out" if side == self.firm_side else "in")
        ]

    def _message(self, message: Message, direction: Direction) -> list[Event]:
        role = self._roles.get(message.name)
        if self.flow.medium == "stream":
            direction = self._direction = self._likely_direction(message)
        if "session" not in self.labels and (name := session_name(self.dialect, message, direction)):
            self.labels["session"] = name
        masked = self._secrets.masked(self.dialect.codec, message, (self.labels["line"], direction))
        event = Event(MESSAGE, self._time, self.gateway, direction, masked, self.labels.copy())
        if self._up and role not in ("logon", "logout"):
            return [event]
        return self._change_of_state(event, message, direction)

    def _change_of_state(self, event: Event, message: Message, direction: Direction) -> list[Event]:
        role, before, after = self._roles.get(message.name), list[Event](), list[Event]()
        refused = direction == "in" and self._logging_on and bool(self.dialect.rules.refusal(message))
        logon = role == "logon" and direction == "out"
        if logon and self.flow.caller is None and (self._up or self._logging_on or self._goodbyes):
            before += self._closed("", "a new logon follows, so the line had closed") + self._connected()
        if not self._open and (self._inferring or self.flow.medium == "udp"):
            before += self._connected()
        if logon:
            self._logging_on = not self._up
        elif role == "logout" or refused:
            self._goodbyes.append(direction)
            if self._inferring and (self._logging_on or len(set(self._goodbyes)) == 2):
                after += self._closed("", "the logon was refused" if self._logging_on else "logged out")
            self._logging_on = False
        elif self._open and not (self._up or self._goodbyes) and message.name != UNREADABLE:
            # Traffic with no logon before it comes from a session that began before the file did.
            joined_late = not self._logging_on and self.flow.caller is None
            if joined_late or (role == "logon" and direction == "in"):
                self._up, self._logging_on = True, False
                (before if role != "logon" else after).append(self._line("up"))
        return [*before, event, *after]

    def _likely_direction(self, message: Message) -> Direction:
        """In a stream that mixes both sides, a message that either may send is placed by what came before."""
        spec = self.dialect.dictionary.messages.get(message.name)
        if spec and spec.sender != "both":
            return "out" if spec.sender == "firm" else "in"
        if spec and spec.role in ("logon", "logout"):
            return "in" if self._logging_on or self._goodbyes[-1:] == ["out"] else "out"
        return self._direction

    def _connected(self) -> list[Event]:
        self._open, self._up, self._goodbyes = True, not self._has_logon, []
        return [self._line(state) for state in ("connected", "up")[: 1 + self._up]]

    def _closed(self, by: str, reason: str) -> list[Event]:
        if self._goodbyes:
            by = "firm" if self._goodbyes[0] == "out" else "venue"
        # Where there is no logout message, closing the line is how a firm logs out.
        hung_up = by == "firm" and not self.dialect.dictionary.with_role("logout", "firm")
        event = self._line("closed", by=by, orderly=bool(self._goodbyes) or hung_up, reason=reason)
        self._open = self._up = self._logging_on = False
        self._goodbyes = []
        return [event]

    def _line(self, state: str, **data: Any) -> Event:
        if self._inferring:
            data["inferred"] = True
        return self._event(LINE, state=state, address=self.address, **data)

    def _event(self, kind: str, **data: Any) -> Event:
        return Event(kind, self._time, self.gateway, data={**self.labels, **data})
