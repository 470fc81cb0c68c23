"""The targets that read bytes from a connection."""

import json
import re
from functools import cache

from checklists.judge.correlation import readable
from protocols.blotter.model import Blotter
from protocols.dialect import load_dialect, protocol_names
from protocols.events import MESSAGE, Event
from protocols.fix.codec import FixCodec, wrap
from protocols.fix.tags import LENGTH_TAGS
from protocols.logs.text import TextLog
from protocols.masking import Secrets
from protocols.message import Message, jsonable
from protocols.session import Close, State

NOW = 1_797_847_200.0
_FIX_BODY = re.compile(rb"\x01(35=.*?\x01)10=\d{3}\x01", re.DOTALL)
PROTOCOLS = protocol_names()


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


def read_every_way(dialect, message):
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
        read_every_way(dialect, message)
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


def data_field(data):
    """The first half is a data field's value, which must come through whole. The rest is any fields."""
    dialect, half = load_dialect("standard.fix50sp2"), len(data) // 2
    value, rest = data[2:half], data[half:]
    codec, pairs = dialect.codec, sorted(LENGTH_TAGS.items())
    tag, length_tag = pairs[sum(data[:1]) % len(pairs)]
    field = b"%b=%d\x01%b=%b\x01" % (length_tag.encode(), len(value), tag.encode(), value)
    raw = wrap("FIXT.1.1", b"35=A\x0149=A\x0156=B\x01%b108=7\x01" % field)
    read = framed(codec, raw * 2, 1 + sum(data[1:2]))
    assert [(each.raw, each.problem, each.get("HeartBtInt")) for each in read] == [(raw, None, "7")] * 2
    assert read[0].get(codec.name_of(tag)) in (value.decode(errors="replace"), value.decode("latin-1"))
    chunks = iter([b"in: " + raw[:30], raw[30:] + b"\nin: " + raw + b"\n"])
    assert [piece.data for batch in TextLog().read(chunks) for piece in batch] == [raw] * 2
    if tag in ("91", "96", "1402", "1404"):
        assert b"\x01%b=%b\x01" % (tag.encode(), b"*" * len(value)) in Secrets().masked(codec, read[0]).raw
    for message in framed(codec, wrap("FIXT.1.1", b"35=A\x01%b\x01" % rest), 1 << 16):
        read_every_way(dialect, Secrets().masked(codec, message))
