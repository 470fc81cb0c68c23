"""What the fuzzers feed. A target takes any bytes, and raises only where certdesk is at fault."""

import io
import json
import re
import tempfile
from contextlib import suppress
from functools import cache, partial
from pathlib import Path

from checklists.judge.correlation import readable
from protocols.blotter.model import Blotter
from protocols.dialect import load_dialect
from protocols.dictionary.counterparty import read_counterparty
from protocols.errors import BadInputError
from protocols.events import MESSAGE, Event
from protocols.fix.codec import FixCodec, wrap
from protocols.layouts.correction import corrected
from protocols.logs import output
from protocols.logs.export import PcapWriter
from protocols.logs.identify import every_protocol
from protocols.logs.reader import TrafficReader
from protocols.logs.source import Source
from protocols.message import Message, jsonable
from protocols.session import Close, State
from protocols.util.tables import read_sheets

NOW = 1_797_847_200.0
_FIX_BODY = re.compile(rb"\x01(35=.*?\x01)10=\d{3}\x01", re.DOTALL)
_AWKWARD = (
    *b"0 1 -1 0.5 1e39 1e999999 NaN sNaN Y 2147483647 2147483648".split(),
    *(b"99991231-23:59:60", b"[1=2]", b"{0}", b"\xff", b"\xc2\xb2"),
    *(b"", b"9" * 30, b"9" * 400, b"1\x0143=Y", b"1\x01453=1\x01448=1", b"\xff\xff\xff\x7f"),
    *(b"1\x01354=3\x01355=a\x01b", b"1\x0195=99\x0196=x", b"1\x01212=9\x01213=8=FIX.4.2"),
)
_SCRATCH = tempfile.TemporaryDirectory()
_CANDIDATES = every_protocol()
PROTOCOLS = [candidate.protocol for candidate in _CANDIDATES]


def framed(codec, data, size):
    framer = codec.framer()
    pieces = (data[start : start + size] for start in range(0, len(data), size))
    return [message for piece in pieces for message in framer.feed(piece)] + framer.finish()


@cache
def _settings(protocol):
    model = load_dialect(protocol).protocol.settings
    required = {name: "1" for name, field in model.model_fields.items() if field.is_required()}
    return model(**required | {"addresses": ["127.0.0.1:1"]})


def _directions(dialect, message):
    spec = dialect.dictionary.messages.get(message.name)
    return {"firm": ["out"], "venue": ["in"]}.get(spec and spec.sender, ["out", "in"])


def _read_every_way(dialect, message):
    dictionary, rules, codec = dialect.dictionary, dialect.rules, dialect.codec
    for read in (dictionary.summary, dictionary.label, dictionary.missing, dictionary.source_of):
        read(message)
    for read in (rules.ids, rules.refusal, rules.order_size, codec.spans):
        read(message)
    readable(message.fields, dictionary)
    json.dumps(jsonable(message.fields))
    masked = codec.masked(message)
    assert len(masked.raw) == len(message.raw)
    codec.decode(masked.raw, masked.name)  # as the journal does


def _as_next_in_session(session, message):
    """A FIX session takes only its own ids and the next number, which chance would seldom give."""
    if hasattr(session, "engine"):
        message.fields.update(SenderCompID="1", TargetCompID="1")
        if message.number("MsgSeqNum") % 8:
            message.fields["MsgSeqNum"] = str(session.engine.next_in)
    return message


def _force_logon(session, message, now):
    if hasattr(session, "engine"):
        session.receive(_as_next_in_session(session, Message("A", "Logon", {"MsgSeqNum": "1"}, b"")), now)
    else:
        session.accepted(message, now)


def stream(protocol, data):
    """A connection's bytes, through the framer and the codec to the blotter and a session."""
    dialect = load_dialect(protocol)
    codec, messages = dialect.codec, framed(dialect.codec, data, 1 + sum(data[-8:]) * 7 % 1000)
    if isinstance(codec, FixCodec):
        assert b"".join(message.raw for message in messages) == data
        mended = b"".join(wrap(codec.begin_string, body) for body in _FIX_BODY.findall(data))
        messages = [m for m in messages if m.problem] + framed(codec, mended, 1 << 16)
    session = dialect.protocol.session(dialect, _settings(protocol), 1.0)
    blotter = Blotter({"trading": dialect.rules})
    for number, message in enumerate(messages, 1):
        _read_every_way(dialect, message)
        now, directions = NOW + number, _directions(dialect, message)
        for direction in directions:
            blotter.apply(Event(MESSAGE, now, "trading", direction, message, number=number))
        second_logon = session.state is State.UP and dialect.dictionary.role(message) == "logon"
        if "in" not in directions or (second_logon and number == 2):
            continue
        if session.state is State.DOWN:
            session.opened(now)
            session.password = "secret"
            session.logon({}, now)
            if number > 2 and dialect.dictionary.role(message) != "logon":
                _force_logon(session, message, now)
        session.receive(_as_next_in_session(session, message), now)
        session.tick(now)
        if any(isinstance(output, Close) for output in session.drain()):
            session.closed()
    json.dumps(session.snapshot())
    next(dialect.rules.catch_up(blotter), None)


def with_awkward_fields(protocol, data, chance):
    """Blind changes seldom hit a field and leave its message whole. These do."""
    codec, raws = load_dialect(protocol).codec, []
    for message in framed(codec, data, 1 << 16):
        raw = message.raw
        spans = codec.spans(message)[3:] if chance.random() < 0.5 else []
        for _, start, end in sorted(chance.sample(spans, min(len(spans), 2)), key=lambda span: -span.start):
            value = chance.choice(_AWKWARD)
            if not isinstance(codec, FixCodec):  # which alone has its lengths mended
                value = value.ljust(end - start, chance.choice((b"\0", b"0", b"\xff", b" ")))[: end - start]
            raw = raw[:start] + value + raw[end:]
        raws.append(raw)
    return b"".join(raws)


def traffic_file(data):
    """A log or capture, as `decode` prints it and as it would be exported again."""
    path = Path(_SCRATCH.name, "traffic")
    path.write_bytes(data)
    with suppress(BadInputError):
        reader = TrafficReader(Source(str(path)), _CANDIDATES)
        for session, event in (found for batch in reader for found in batch):
            if event.message:
                json.loads(output.json_line(session, event, event.message))
                output.full_text(session, event, event.message).encode()
            PcapWriter(io.BytesIO(), {event.gateway: session.gateway.dialect}, set()).write([event])
        reader.remarks()


def dictionary_file(data):
    """A counterparty's XML, and each of its messages written and read."""
    path = Path(_SCRATCH.name, "venue.xml")
    path.write_bytes(data)
    with suppress(BadInputError):
        definition, mended = read_counterparty([path])
        dialect = load_dialect("standard.fix42", {"venue.xml": {"definition": definition, "mended": mended}})
        for name in dialect.dictionary.messages:
            _read_every_way(dialect, dialect.codec.decode(dialect.codec.encode(name, {})))


def table_file(data):
    """A spreadsheet, as a layout of each kind."""
    path = Path(_SCRATCH.name, "table")
    path.write_bytes(data)
    for protocol, message in (("lse.native", "F"), ("euronext.fix", "i"), ("burgundy.emapi", "65")):
        with suppress(BadInputError):
            corrected(protocol, {}, message, read_sheets(path))


TARGETS = {
    "dictionary": dictionary_file,
    "table": table_file,
    **{protocol: partial(stream, protocol) for protocol in PROTOCOLS},
    **dict.fromkeys(("log", "capture"), traffic_file),
}
