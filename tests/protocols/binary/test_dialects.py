"""What must hold for every binary protocol in the package, whichever venue it belongs to."""

import random
from decimal import Decimal
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from protocols.binary.codec import BinaryCodec
from protocols.dialect import find_protocol, load_dialect, protocol_names
from protocols.errors import BadInputError
from protocols.message import UNREADABLE, to_text

quick = settings(max_examples=15, deadline=None, derandomize=True, database=None)
seeds = st.integers(0, 2**32).map(random.Random)


def binary_dialects():
    by_dictionary = {}
    for name in protocol_names():
        protocol = find_protocol(name)
        if isinstance(protocol.codec, type) and issubclass(protocol.codec, BinaryCodec):
            by_dictionary.setdefault(protocol.dictionary, name)
    return list(by_dictionary.values())


DIALECTS = binary_dialects()
every_dialect = pytest.mark.parametrize("dialect", DIALECTS)


def own_rows(codec, name):
    """The rows whose values a sender chooses."""
    filled_in = {codec.encoding.type_field, codec.encoding.length_field, *codec.encoding.constants}
    return [row for row in codec.layouts[name].named if row.name not in filled_in]


def any_value(row, chance):
    if row.type.kind == "text":
        return "".join(chance.choices("aZ09~[/]\xe9", k=chance.choice([0, 1, row.length])))
    if row.type.kind == "bytes":
        return chance.randbytes(row.length).hex()
    highest = 2 ** (8 * row.length - (row.type.kind != "uint") - (row.type.kind == "seconds_nanos") * 2) - 1
    lowest = -highest if row.type.kind == "int" else 0
    number = chance.choice([lowest, 0, 1, highest, chance.randint(lowest, highest)])
    return Decimal(1 if number == row.type.blank else number).scaleb(-row.type.scale)


def any_fields(codec, name, chance):
    rows = own_rows(codec, name)
    scales = {row.type.scale_field for row in rows}
    no_places = {row.name: "0" if row.type.kind == "text" else 0 for row in rows if row.name in scales}
    return {row.name: any_value(row, chance) for row in rows} | no_places


def any_stream(codec, chance):
    names = [name for name, spec in codec.dictionary.messages.items() if spec.role != "framing"]
    chosen = chance.choices(names, k=6)
    raws = [codec.encode(name, any_fields(codec, name, chance)) for name in chosen]
    if hasattr(codec, "unit"):
        return codec.unit("A", raws[:1]) + codec.unit("A", raws[1:])
    return b"".join(raws)


def frame(codec, stream, cuts=()):
    framer = codec.framer()
    pieces = (stream[start:end] for start, end in pairwise([0, *sorted(cuts), len(stream)]))
    return [message for piece in pieces for message in framer.feed(piece)] + framer.finish()


def test_the_dialects_are_found():
    assert {"lse.native", "lse.gtp"} <= set(DIALECTS)


@every_dialect
@settings(quick, max_examples=4)
@given(chance=seeds)
def test_every_message_decodes_to_what_was_encoded(dialect, chance):
    codec = load_dialect(dialect).codec
    for name, layout in codec.layouts.items():
        fields = any_fields(codec, name, chance)
        message = codec.decode(codec.encode(name, fields), name)
        assert (message.name, message.problem, len(message.raw)) == (name, None, layout.length)
        assert {key: message.fields[key] for key in fields} == fields
        assert codec.encode(name, message.fields) == message.raw


@every_dialect
@quick
@given(chance=seeds, damage=st.integers(0, 12))
def test_a_stream_gives_the_same_messages_however_it_is_cut(dialect, chance, damage):
    codec = load_dialect(dialect).codec
    stream = bytearray(any_stream(codec, chance))
    for _ in range(damage):
        stream[chance.randrange(len(stream))] = chance.randrange(256)
    stream = bytes(stream)
    whole = frame(codec, stream)
    assert b"".join(message.raw for message in whole) == stream
    assert frame(codec, stream, chance.sample(range(len(stream)), 5)) == whole
    assert frame(codec, stream, range(len(stream))) == whole


@every_dialect
@quick
@given(junk=st.binary(max_size=300), cut=st.integers(0, 300))
def test_any_bytes_are_kept_and_can_be_shown(dialect, junk, cut):
    codec = load_dialect(dialect).codec
    messages = frame(codec, junk)
    assert frame(codec, junk, [min(cut, len(junk))]) == messages
    assert b"".join(message.raw for message in messages) == junk
    for message in messages:
        assert message.problem or message.name in codec.layouts
        assert codec.dictionary.summary(message).startswith(message.problem or "")
        assert len(codec.masked(message).raw) == len(message.raw)
        assert all(0 <= span.start < span.end <= len(message.raw) for span in codec.spans(message))


@every_dialect
def test_a_message_of_the_wrong_length_is_read_as_far_as_it_goes(dialect):
    codec = load_dialect(dialect).codec
    for name in codec.layouts:
        raw = codec.encode(name, any_fields(codec, name, random.Random(1)))
        whole, long, short = (codec.decode(bytes_, name) for bytes_ in (raw, raw + b"more", raw[:-1]))
        assert long.fields == whole.fields
        assert f"{len(raw) + 4} bytes" in long.problem
        assert short.problem
        assert set(short.fields) <= set(whole.fields)


@every_dialect
def test_a_value_that_does_not_fit_is_refused_by_the_name_of_its_field(dialect):
    codec, tried = load_dialect(dialect).codec, set()
    for name in codec.layouts:
        for row in own_rows(codec, name):
            if row.name not in tried:
                tried.add(row.name)
                too_big = "ab" * (row.length + 1) if row.type.kind in ("text", "bytes") else 256**row.length
                for value in (too_big, "€"):
                    with pytest.raises(BadInputError, match=row.name):
                        codec.encode(name, {row.name: value})


@every_dialect
def test_every_field_has_its_bytes_and_a_line_of_help(dialect):
    codec = load_dialect(dialect).codec
    for name, spec in codec.dictionary.messages.items():
        message = codec.decode(codec.encode(name, any_fields(codec, name, random.Random(2))), name)
        assert spec.help, name
        assert {span.name for span in codec.spans(message)} >= set(message.fields)
        assert [field for field in message.fields if not codec.dictionary.field(field).help] == []


@every_dialect
def test_secrets_are_masked_even_in_a_message_that_is_cut_short(dialect):
    codec = load_dialect(dialect).codec
    for name, layout in codec.layouts.items():
        for row in (row for row in layout.named if row.name in codec.secrets):
            raw = codec.encode(name, {row.name: "Qx7!Qx7!"[: row.length]})
            for stream in (raw, raw[: row.offset + 4], b"\xff" * 40 + raw):
                stored = [codec.masked(message) for message in frame(codec, stream)]
                assert b"".join(message.raw for message in stored).count(b"Qx7!") == 0
                assert sum(len(message.raw) for message in stored) == len(stream)
                assert not any("Qx7" in to_text(message.fields) for message in stored)
            assert codec.masked(codec.decode(raw)).name != UNREADABLE
