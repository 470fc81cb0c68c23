"""What a flow's first messages tell: its protocol, which end is the firm, and its gateway."""

import re
from collections.abc import Callable, Mapping, Sequence, Set
from dataclasses import dataclass, field
from functools import cached_property
from math import inf
from typing import Any, TypeAlias

from protocols.dialect import Dialect, is_fix, load_dialect, protocol_names
from protocols.dictionary.definition import APPL_VER_IDS, LATEST, TRANSPORT, begin_string_of, standard
from protocols.dictionary.fallback import standard_field
from protocols.events import Direction
from protocols.fix.codec import FixCodec
from protocols.logs.chunks import Flow, Medium, Piece
from protocols.logs.resync import Resyncing
from protocols.logs.stream import session_name
from protocols.logs.text import HEAD
from protocols.message import Message, to_text, walk

Usage: TypeAlias = tuple[Direction, str]
"""A message's name, and the way it goes."""

STANDARD_PROTOCOLS = {version: f"standard.{version.replace('.', '').lower()}" for version in APPL_VER_IDS}

_TRIAL_PIECES = 100
_OPENING_MESSAGES = 9
_MOST_SKIPPED = 2048
"""After so many bytes with no message, a flow is taken not to be of the protocol."""
_STRANGE = 0.15
"""The share of a venue's tags that our dictionary of it may lack."""
_TAG = re.compile(rb"\x01(\d{1,6})=")
_BEGIN_STRING = re.compile(rb"8=FIX\.?(\d\.\d)")
_APPL_VER_ID = re.compile(rb"\x0111(?:37|28)=(\d)\x01")
_TYPE = re.compile(rb"\x0135=[^\x01]*")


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
        return is_fix(self.protocol)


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


def looks_like_fix(sample: Sequence[Piece]) -> bool:
    start = b"".join(piece.data for piece in sample[:_TRIAL_PIECES] if piece.side == sample[0].side)
    return any(piece.kind == "message" for piece in sample[:1]) or bool(HEAD.search(start))


def reads_one_message(candidate: Candidate, sample: Sequence[Piece]) -> bool:
    dialect = candidate.dialect if not candidate.is_fix else None
    return bool(dialect and _fit(dialect, _messages(dialect, sample[:_TRIAL_PIECES]), least=1))


def read_sample(flow: Flow, candidates: Sequence[Candidate]) -> Reading | None:
    sample = flow.sample or []
    fix = looks_like_fix(sample)
    candidates = [candidate for candidate in candidates if candidate.is_fix == fix]
    unnamed = not any(candidate.name for candidate in candidates)
    if fix and unnamed and len(candidates) > 1:
        candidates = [_fix_candidate(b"\x01".join(piece.data for piece in sample), candidates)]
    fits: dict[Dialect, float] = {}
    for candidate in candidates:
        if candidate.dialect not in fits:
            trial = _messages(candidate.dialect, sample[:_TRIAL_PIECES])
            # With no checklist to go by, one message may be a stranger's that happens to have our shape.
            fits[candidate.dialect] = _fit(candidate.dialect, trial, least=2 if unnamed else 1)
    best = max(fits.values(), default=0)
    if not best:
        return None
    fitting = [one for one in candidates if fits[one.dialect] == best]
    dialect = fitting[0].dialect
    messages = _messages(dialect, sample, in_full=_OPENING_MESSAGES)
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
        | {*session.split("->")}
        | {one.text("SenderSubID") for way, one in directed[:_OPENING_MESSAGES] if way == "out"},
    )


def _fix_candidate(traffic: bytes, candidates: Sequence[Candidate]) -> Candidate:
    """A venue's dialect if the traffic has that venue's own tags and few others; else the standard."""
    version = version_of(traffic)
    tags = {tag.decode() for tag in set(_TAG.findall(traffic))}
    private = tags - standard(version)["fields"].keys()
    standards = {one.protocol: one for one in candidates if one.protocol in STANDARD_PROTOCOLS.values()}
    best, most = standards[STANDARD_PROTOCOLS[version]], 0
    for candidate in (one for one in candidates if private and one.protocol not in standards):
        dictionary = candidate.dialect.dictionary
        if dictionary.encoding["begin_string"] != begin_string_of(version):
            continue
        known = {str(spec.tag) for spec in dictionary.fields.values()}
        # A later version's tag says nothing, since many venues borrow those.
        own = [tag for tag in private & known if not standard_field(tag)]
        if len(own) > most and len(own) > len(private - known) and len(tags - known) <= len(tags) * _STRANGE:
            best, most = candidate, len(own)
    return best


def version_of(traffic: bytes) -> str:
    """The version of the standard that FIX traffic names. With no word of it, the latest."""
    begin_string = _BEGIN_STRING.search(traffic)
    if begin_string and (version := f"FIX.{begin_string[1].decode()}") in APPL_VER_IDS:
        return version
    codes = {code.decode() for code in _APPL_VER_ID.findall(b"\x01" + traffic)}
    named = (version for version, code in APPL_VER_IDS.items() if code in codes)
    return next((version for version in named if begin_string_of(version) == TRANSPORT), LATEST)


def _messages(dialect: Dialect, sample: Sequence[Piece], in_full: float = inf) -> list[tuple[int, Message]]:
    """After the first `in_full`, one FIX message stands for all of its type, unless they are logons."""
    late = any(piece.flow.joined_late for piece in sample[:1])
    framers = Resyncing(dialect, lost=late), Resyncing(dialect, lost=late)
    found: list[tuple[int, Message]] = []
    examples: dict[bytes, Message] = {}

    def read(raw: bytes) -> Message:
        kind = match[0] if (match := _TYPE.search(raw)) else b""
        if len(found) < in_full or kind not in examples or dialect.dictionary.role(examples[kind]) == "logon":
            examples[kind] = dialect.codec.decode(raw)
        return examples[kind]

    for piece in sample:
        if piece.kind == "message":
            found.append((piece.side, read(piece.data)))
        elif piece.kind == "data":
            sound, rest = framers[piece.side].take_sound(piece.data)
            found += ((piece.side, one) for one in [*map(read, sound), *framers[piece.side].feed(rest)])
        if piece.kind == "gap" or piece.flow.medium == "udp":
            framers[piece.side].finish(lost=piece.kind == "gap")
        if framers[piece.side].skipped > _MOST_SKIPPED and not found:
            break
    return found


def _fit(dialect: Dialect, messages: list[tuple[int, Message]], least: int) -> float:
    """How well a protocol reads the messages; 0 if it is not theirs."""
    known, codec = dialect.dictionary.messages, dialect.codec
    if not isinstance(codec, FixCodec):
        whole = [message for _, message in messages if message.name in known and not message.problem]
        # Almost any bytes pass for a packet header, so those prove nothing.
        sizes = [len(message.raw) for message in whole if known[message.name].role != "framing"]
        return sum(sizes) if len(sizes) >= least and 2 * len(whole) >= len(messages) else 0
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


def every_protocol(dictionary: Mapping[str, dict[str, Any]] | None = None) -> list[Candidate]:
    """For a file of which nothing is known but perhaps its FIX dictionary. These have no gateway's name."""
    names = protocol_names()
    if not dictionary:
        return [Candidate("", name) for name in names]
    standards = [Candidate("", name, dictionary) for name in STANDARD_PROTOCOLS.values()]
    return [*standards, *(Candidate("", name) for name in names if not is_fix(name))]
