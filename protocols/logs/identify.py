"""What a flow's first messages tell: its protocol, which end is the firm, and its gateway."""

from collections.abc import Callable, Mapping, Sequence, Set
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeAlias

from protocols.dialect import Dialect, find_protocol, load_dialect, protocol_names
from protocols.events import Direction
from protocols.fix.codec import FixCodec
from protocols.logs.chunks import Flow, Medium, Piece
from protocols.logs.stream import session_name
from protocols.logs.text import HEAD
from protocols.message import Message, to_text, walk

Usage: TypeAlias = tuple[Direction, str]
"""A message's name, and the way it goes."""

_TRIAL_PIECES = 100


@dataclass(eq=False)
class Candidate:
    """A gateway that traffic may belong to, and whatever is known that tells it from the others."""

    name: str
    protocol: str
    overrides: Mapping[str, dict[str, Any]] = field(default_factory=dict)
    addresses: Sequence[str] = ()
    ids: Set[str] = frozenset()
    """The CompIDs or user name that its logon carries."""
    usage: Callable[[], Set[Usage]] = frozenset
    """What is expected on it. Asked only when gateways share a protocol."""

    @cached_property
    def dialect(self) -> Dialect:
        return load_dialect(self.protocol, self.overrides)

    @cached_property
    def is_fix(self) -> bool:
        codec = find_protocol(self.protocol).codec
        return (
            issubclass(codec, FixCodec)
            if isinstance(codec, type)
            else isinstance(self.dialect.codec, FixCodec)
        )


@dataclass(eq=False)
class Reading:
    """What a flow's sample shows."""

    candidates: list[Candidate]
    """Those whose protocol reads it best."""
    firm_side: int
    session: str
    medium: Medium
    address: str
    usage: set[Usage]
    logon_values: set[str]
    refused: bool

    @property
    def key(self) -> tuple[str, str, str]:
        """Connections with the same key are one session. CompIDs name a gateway; a user name does not."""
        first = self.candidates[0]
        return first.protocol, self.session, "" if first.is_fix else self.address


def read_sample(flow: Flow, candidates: Sequence[Candidate]) -> Reading | None:
    sample = flow.sample or []
    start = b"".join(piece.data for piece in sample[:_TRIAL_PIECES] if piece.side == sample[0].side)
    is_fix = bool(HEAD.search(start))
    fits: dict[Dialect, float] = {}
    for candidate in (candidate for candidate in candidates if candidate.is_fix == is_fix):
        if candidate.dialect not in fits:
            fits[candidate.dialect] = _fit(
                candidate.dialect, _messages(candidate.dialect, sample[:_TRIAL_PIECES])
            )
    best = max(fits.values(), default=0)
    if not best:
        return None
    fitting = [one for one in candidates if one.is_fix == is_fix and fits[one.dialect] == best]
    dialect = fitting[0].dialect
    messages = _messages(dialect, sample)
    firm_side = _firm_side(flow, dialect, messages)
    directed: list[tuple[Direction, Message]] = [
        ("out" if side == firm_side else "in", message) for side, message in messages
    ]
    if flow.medium == "stream":
        senders = {name: spec.sender for name, spec in dialect.dictionary.messages.items()}
        directed = [("in" if senders.get(one.name) == "venue" else "out", one) for _, one in messages]
    logons = [one for way, one in directed if way == "out" and dialect.dictionary.role(one) == "logon"]
    session = next(filter(None, (session_name(dialect, one, way) for way, one in directed)), "")
    return Reading(
        fitting,
        firm_side,
        session,
        flow.medium,
        address={"tcp": flow.ends[1 - firm_side], "udp": flow.ends[1]}.get(flow.medium, ""),
        refused=len(directed) <= 2
        and any(dialect.rules.refusal(one) for way, one in directed if way == "in"),
        usage={(way, one.name) for way, one in directed if not dialect.dictionary.role(one)},
        logon_values={to_text(value) for one in logons for _, value in walk(one.fields)}
        | {*session.split("->"), *(one.text("SenderSubID") for way, one in directed[:9] if way == "out")},
    )


def _messages(dialect: Dialect, sample: Sequence[Piece]) -> list[tuple[int, Message]]:
    framers = dialect.codec.framer(), dialect.codec.framer()
    found: list[tuple[int, Message]] = []
    for piece in sample:
        if piece.kind == "message":
            found.append((piece.side, dialect.codec.decode(piece.data)))
        elif piece.kind == "data":
            found += ((piece.side, message) for message in framers[piece.side].feed(piece.data))
        if piece.kind == "gap" or piece.flow.medium == "udp":
            framers[piece.side].finish()
    return found


def _fit(dialect: Dialect, messages: list[tuple[int, Message]]) -> float:
    """How well a protocol reads the messages; 0 if it is not theirs."""
    known, codec = dialect.dictionary.messages, dialect.codec
    if not isinstance(codec, FixCodec):
        whole = [message for _, message in messages if message.name in known and not message.problem]
        # Almost any bytes pass for a packet header, so those prove nothing.
        size = sum(len(message.raw) for message in whole if known[message.name].role != "framing")
        return size if 2 * len(whole) >= len(messages) else 0
    names = {name for _, message in messages for name, _ in walk(message.fields)}
    if not names:
        return 0
    same_version = any(message.fields.get("BeginString") == codec.begin_string for _, message in messages)
    types_known = sum(message.name in known for _, message in messages) / len(messages)
    return same_version / 2 + types_known + len(names & dialect.dictionary.fields.keys()) / len(names)


def _firm_side(flow: Flow, dialect: Dialect, messages: list[tuple[int, Message]]) -> int:
    """By what only one side sends; else by who called, who gave a password, or who spoke first."""
    votes = [0, 0]
    for side, message in messages:
        spec = dialect.dictionary.messages.get(message.name)
        if spec and spec.sender != "both":
            votes[side if spec.sender == "firm" else 1 - side] += 1
    if votes[0] != votes[1] and flow.medium != "udp":
        return votes.index(max(votes))
    if flow.caller is not None:
        return flow.caller
    logons = [(side, message) for side, message in messages if dialect.dictionary.role(message) == "logon"]
    with_password = [side for side, message in logons if not dialect.codec.secrets.isdisjoint(message.fields)]
    return (with_password or [side for side, _ in logons or messages])[0]


def choose_gateway(readings: Sequence[Reading]) -> Candidate:
    """The likeliest gateway for one session's connections. Where nothing tells, the first."""
    candidates = readings[0].candidates
    if len(candidates) == 1:
        return candidates[0]
    usage = set[Usage]().union(*(reading.usage for reading in readings))
    values = set[str]().union(*(reading.logon_values for reading in readings))
    addresses = {reading.address for reading in readings}

    def likelihood(candidate: Candidate) -> tuple[float, ...]:
        expected = candidate.usage() if usage else frozenset()
        # A gateway on which the firm is meant to send orders is unlikely to be one where it only listens.
        talks = any(way == "out" for way, _ in usage)
        return (
            not addresses.isdisjoint(candidate.addresses),
            len(candidate.ids & values),
            len(usage & expected),
            0 if talks else -sum(way == "out" for way, _ in expected),
        )

    return max(candidates, key=likelihood)


def every_protocol() -> list[Candidate]:
    """For a file of which nothing is known. These candidates have no gateway's name."""
    return [Candidate("", name) for name in protocol_names()]
