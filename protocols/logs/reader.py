"""Any file of traffic as a stream of events, in bounded memory."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import dataclass

from protocols.errors import BadInputError
from protocols.events import Event, NoticeEvent
from protocols.logs.capture import Capture
from protocols.logs.capture_file import is_capture
from protocols.logs.chunks import SAMPLE_PIECES, Flow, Medium, Piece
from protocols.logs.identify import (
    Candidate,
    Reading,
    choose_gateway,
    looks_like_fix,
    read_sample,
    reads_one_message,
)
from protocols.logs.source import Source, as_utf8
from protocols.logs.stream import Conversation
from protocols.logs.text import HEAD, TextLog, is_hex_dump
from protocols.masking import Secrets
from protocols.util.config_files import marked_encoding

LOOK_AHEAD_BYTES = 4 << 20
_BATCH = 500
_FIRST_BYTES = 128
_MOST_REPAIRS_TOLD = 5
_BINARY = (
    "It is neither text nor pcap, so only FIX text was sought in it. "
    "If it is an archive, unpack it; if another kind of capture, convert it with editcap -F pcapng."
)
_TLS_RECORDS = (b"\x16\x03", b"\x17\x03")


@dataclass(eq=False)
class FoundSession:
    name: str
    """CompIDs or a user, or failing those the venue's address."""
    gateway: Candidate
    address: str
    medium: Medium = "tcp"
    logon_values: Set[str] = frozenset()
    messages: int = 0


class TrafficReader:
    """`assigned` maps a session, one of its CompIDs, or a venue's address or port to a gateway's name.

    `promptly` gives up looking ahead in a pipe, so that `tail -f` is followed without delay.
    """

    def __init__(
        self,
        source: Source,
        candidates: Sequence[Candidate],
        assigned: Mapping[str, str] | None = None,
        *,
        promptly: bool = False,
    ) -> None:
        self.source, self.candidates = source, candidates
        self.sessions: dict[tuple[str, str, str], FoundSession] = {}
        self.flagged = 0
        """Messages with a wrong length, checksum or layout."""
        self._assigned = assigned or {}
        self._look_ahead = 0 if promptly and not source.size else LOOK_AHEAD_BYTES
        self._text: TextLog | None = None
        self._by_address: dict[str, FoundSession] = {}
        self._conversations: dict[Flow, tuple[Conversation, FoundSession]] = {}
        self._skipped = Counter[str]()
        self._strangers = Counter[str]()
        """The flows that no protocol fits, by the address called."""
        self._binary = False
        self._gaps = 0
        self.secrets = Secrets()

    @property
    def messages(self) -> int:
        return sum(session.messages for session in self.sessions.values())

    def __iter__(self) -> Iterator[list[tuple[FoundSession, Event]]]:
        """Batches of events. Raises BadInputError at the end if there was no message."""
        for batch in self.batches():
            yield [found for each in batch for found in self.events(*each)]
        yield self.finish()

    def batches(self) -> Iterator[list[tuple[Conversation, FoundSession, Piece]]]:
        """For a reader that does not need each piece's `events`. It calls `finish` after the last."""
        known = self._conversations
        for pieces in self._looked_ahead():
            if new := {piece.flow: None for piece in pieces if piece.flow.sample is not None}:
                self._identify(list(new))
            for start in range(0, len(pieces), _BATCH):
                yield [
                    (*known[piece.flow], piece)
                    for piece in pieces[start : start + _BATCH]
                    if piece.flow in known
                ]

    def events(
        self, conversation: Conversation, session: FoundSession, piece: Piece
    ) -> list[tuple[FoundSession, Event]]:
        return self._counted(session, conversation.take(piece))

    def finish(self) -> list[tuple[FoundSession, Event]]:
        rest = [
            found
            for one, session in self._conversations.values()
            for found in self._counted(session, one.finish())
        ]
        if not self.messages:
            raise BadInputError(" ".join([self._nothing_found(), *self.remarks()]))
        return rest

    def _counted(self, session: FoundSession, events: list[Event]) -> list[tuple[FoundSession, Event]]:
        for event in events:
            if event.message:
                session.messages += 1
                self.flagged += event.message.problem is not None
            else:
                self._gaps += isinstance(event, NoticeEvent) and event.gap
        return [(session, event) for event in events]

    def _pieces(self) -> Iterator[list[Piece]]:
        head, chunks = self.source.head, self.source.chunks
        if is_capture(head):
            return Capture(self.source).read()
        encoding = marked_encoding(head)
        if not HEAD.search(b"".join(as_utf8(iter([head]), encoding))):
            flow = Flow("stream", ("", ""))
            flow.sample = [Piece(flow, 0, 0.0, "data", head)]
            if read_sample(flow, self.candidates):
                flow.sample = []
                return ([Piece(flow, 0, 0.0, "data", chunk)] for chunk in chunks)
            if encoding is None and b"\x00" in head and (why := self._why_skipped(flow.sample)):
                self._skipped[why] += 1
        self._binary = encoding is None and b"\x00" in head[:_FIRST_BYTES] and not HEAD.match(head)
        if is_hex_dump(head):
            raise BadInputError(
                f"{self.source.name} is a hex dump. Give the capture itself, or make one with text2pcap."
            )
        self._text = TextLog()
        return self._text.read(as_utf8(chunks, encoding))

    def _looked_ahead(self) -> Iterator[list[Piece]]:
        """Pieces wait here while new flows' samples grow, so that there is more than a logon to go by."""
        waiting: deque[tuple[list[Piece], int]] = deque()
        held = 0
        for pieces in self._pieces():
            size = 0
            for piece in pieces:
                size += len(piece.data) + 100
                if (
                    (sample := piece.flow.sample) is not None
                    and len(sample) < SAMPLE_PIECES
                    and (piece.data or piece.kind == "gap")
                ):
                    sample.append(piece)
            waiting.append((pieces, size))
            held += size
            while waiting and held - waiting[0][1] >= self._look_ahead:
                held -= waiting[0][1]
                yield waiting.popleft()[0]
        yield [piece for pieces, _ in waiting for piece in pieces]

    def _identify(self, flows: list[Flow]) -> None:
        readings = {flow: read_sample(flow, self.candidates) if flow.sample else None for flow in flows}
        by_session: dict[tuple[str, str, str], list[Reading]] = defaultdict(list)
        for reading in readings.values():
            if reading:
                by_session[reading.key].append(reading)
        # A user who was only ever refused may have called at another's address, so those come last.
        for key, group in sorted(by_session.items(), key=lambda item: all(one.refused for one in item[1])):
            first = group[0]
            if key not in self.sessions:
                misplaced = key[2] and all(one.refused for one in group)
                owner = self._by_address.get(first.address) if misplaced else None
                gateway = self._assigned_gateway(first) or (owner and owner.gateway) or choose_gateway(group)
                self.sessions[key] = FoundSession(
                    first.session or first.address, gateway, first.address, first.medium, first.logon_values
                )
            for reading in group:
                self._by_address.setdefault(reading.address, self.sessions[key])
        for flow, reading in readings.items():
            sample, flow.sample = flow.sample, None
            if reading:
                session, firm_side = self.sessions[reading.key], reading.firm_side
            elif flow.caller == 0 and (known := self._session_at(flow.ends[1])) and _may_be_of(known, sample):
                session, firm_side = known, 0
            else:
                if sample and not flow.cut:
                    if why := self._why_skipped(sample):
                        self._skipped[why] += 1
                    else:
                        self._strangers[flow.ends[1]] += 1
                continue
            gateway, line = session.gateway, len(self._conversations) + 1
            conversation = Conversation(gateway.name, gateway.dialect, flow, firm_side, line, self.secrets)
            if reading and reading.session:
                conversation.labels["session"] = reading.session
            self._conversations[flow] = conversation, session

    def _why_skipped(self, sample: list[Piece]) -> str:
        """Nothing if it is only that no protocol fits."""
        if sample[0].data.startswith(_TLS_RECORDS):
            return "TLS connection~ skipped: capture inside the tunnel, or use certdesk watch"
        if looks_like_fix(sample):
            if any(candidate.is_fix for candidate in self.candidates):
                return "FIX session~ skipped, with no whole message"
            return "FIX session~ skipped, since the checklist has no FIX gateway"
        if alike := next((one for one in self.candidates if reads_one_message(one, sample)), None):
            title = alike.dialect.dictionary.title
            return f"flow~ skipped with one message like {title}'s, too few to go by: give --checklist"
        return ""

    def _session_at(self, address: str) -> FoundSession | None:
        """For a connection that carried too little to tell, such as a refused one."""
        listed = (FoundSession(address, one, address) for one in self.candidates if address in one.addresses)
        return self._by_address.get(address) or next(listed, None)

    def _assigned_gateway(self, reading: Reading) -> Candidate | None:
        words = (
            reading.session,
            reading.address,
            reading.address.rpartition(":")[2],
            *reading.session.split("->"),
        )
        name = next((self._assigned[word] for word in words if word in self._assigned), None)
        return next((candidate for candidate in self.candidates if candidate.name == name), None)

    def _nothing_found(self) -> str:
        if self.source.warnings:
            return f"No messages in {self.source.name}."
        titles = dict.fromkeys(one.dialect.dictionary.title for one in self.candidates if not one.is_fix)
        sought = [f"{', '.join(titles)} as a raw stream"] if titles else []
        if any(candidate.is_fix for candidate in self.candidates):
            sought.insert(
                0, "FIX (text from 8=FIX to 10=, its fields parted by SOH, |, ^A, <SOH> or the like)"
            )
        empty = "" if self.source.head else " It is empty."
        return (
            f"No messages in {self.source.name}.{empty} Looked for {' and '.join(sought)}, "
            "and for the same over TCP or UDP in a pcap or pcapng capture."
        )

    def remarks(self) -> list[str]:
        """What the reader of the result should know about the file, as sentences."""
        addresses = [address for address, _ in self._strangers.most_common()]
        strangers = ", ".join(addresses[:3]) + " and others" * (len(addresses) > 3)
        counts = {
            "line~ skipped": self._text.skipped_lines if self._text else 0,
            "message~ cut off and not read": self._text.cut_off if self._text else 0,
            "message~ flagged for a wrong length, checksum or layout": self.flagged,
            "gap~ in the capture": self._gaps,
            **self._skipped,
            f"connection~ in an unknown protocol skipped, to {strangers}": self._strangers.total(),
        }
        sentences = (
            f"{count:,} {text.replace('~', 's' * (count != 1))}." for text, count in counts.items() if count
        )
        dialects = {session.gateway.dialect for session in self.sessions.values()}
        mended = dict.fromkeys(note for dialect in dialects for note in dialect.dictionary.mended)
        return [
            *sentences,
            *[_BINARY] * self._binary,
            *self.source.warnings,
            *list(mended)[:_MOST_REPAIRS_TOLD],
        ]


def _may_be_of(session: FoundSession, sample: list[Piece] | None) -> bool:
    return not sample or reads_one_message(session.gateway, sample)
