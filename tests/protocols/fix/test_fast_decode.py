from dataclasses import replace
from unittest.mock import patch

from hypothesis import given, settings
from hypothesis import strategies as st

from protocols.codec import Framer
from protocols.dialect import load_dialect
from protocols.fix import fast_decode
from protocols.fix.codec import FixCodec, checksum, wrap
from protocols.fix.fast_decode import Shapes
from protocols.fix.validation import Validator

CODEC = load_dialect("lse.fix").codec
TAGS = st.sampled_from(["11=", "58=", "453=", "448=", "447=", "452=", "552=", "54=", "9999=", "", "x=", "(="])
VALUES = st.text("a=1é'\n\\(.\0", max_size=3)
seeded = settings(max_examples=100, deadline=None, derandomize=True, database=None)


def text_of(tags, values):
    return "35=AE\x01" + "".join(f"{tag}{value}\x01" for tag, value in zip(tags, values, strict=False))


@seeded
@given(
    st.lists(st.lists(TAGS, max_size=6), min_size=1, max_size=4), st.lists(VALUES, min_size=12, max_size=12)
)
def test_a_compiled_shape_reads_as_the_plain_walk_does(families, values):
    reader = Shapes(CODEC._read, CODEC._is_data)
    changed = [*values[:2], *values[8:]]
    with patch.object(fast_decode, "SIGHTINGS", 1):
        for text in [
            text_of(tags, some)
            for some in (values, values, changed, changed, values[6:], values)
            for tags in families
        ]:
            plain = CODEC._read("AE", text.removesuffix("\x01").split("\x01"))
            assert repr(reader.fields("AE", text)[0]) == repr(plain)


def test_a_common_shape_is_no_longer_walked():
    walked = []
    reader = Shapes(lambda kind, pieces: walked.append(pieces) or CODEC._read(kind, pieces), CODEC._is_data)
    read = [reader.fields("AE", f"35=AE\x0111={number}\x01") for number in range(3 * fast_decode.SIGHTINGS)]
    assert [fields["ClOrdID"] for fields, _ in read] == [
        str(number) for number in range(3 * fast_decode.SIGHTINGS)
    ]
    assert len(walked) == fast_decode.SIGHTINGS + 1


def test_a_value_that_begins_to_vary_is_read_and_soon_no_longer_walked():
    reader, often = Shapes(CODEC._read, CODEC._is_data), fast_decode.SIGHTINGS
    firms = ["ONE"] * 2 * often + [f"F{number}" for number in range(2 * often)]
    read = [reader.fields("8", f"35=8\x0111={firm}\x01453=1\x01448={firm}\x01") for firm in firms]
    assert [(fields["ClOrdID"], fields["NoPartyIDs"]) for fields, _ in read] == [
        (firm, [{"PartyID": firm}]) for firm in firms
    ]
    assert [bool(shape) for _, shape in read] == ([False] * often + [True] * often) * 2
    assert read[often][0]["NoPartyIDs"][0] is not read[often + 1][0]["NoPartyIDs"][0]


@seeded
@given(
    st.integers(0, 255),
    st.sampled_from([0, 255, 256, 257, 258, 511, 512, 513, 516, 517, 9000]),
    st.booleans(),
)
def test_the_checksum_is_the_sum_of_the_bytes(byte, size, highest):
    data = bytes([byte | 127 if highest else byte]) * size
    assert checksum(data) == sum(data) % 256


bodies = st.lists(
    st.sampled_from([b"35=0\x01", b"58=", b"\x01", b"8=FIX.4.2\x019=5\x01", b"10=000\x01", b"\xff"])
)
whole = bodies.map(lambda parts: wrap("FIX.4.2", b"".join(parts)))


@seeded
@given(st.lists(st.tuples(whole, st.sampled_from([None, None, -1, -3, 14])), max_size=5), st.integers(0, 200))
def test_the_framers_short_cut_changes_nothing(frames, cut):
    stream = b"".join(frame[:end] for frame, end in frames)
    quick, plain = CODEC.framer(), Framer(CODEC)
    for piece in (stream[:cut], stream[cut:]):
        assert quick.feed(piece) == plain.feed(piece)
    assert quick.finish() == plain.finish()


@seeded
@given(
    st.lists(st.sampled_from(["11", "54", "44", "44", "150", "39", "453", "448", "9999"]), max_size=8),
    st.data(),
)
def test_a_common_shape_is_read_by_role_and_validated_as_a_rare_one_is(tags, data):
    codec, values = FixCodec(CODEC.dictionary), st.sampled_from(["", "1", "F", "0", "x"])
    roles, validator = codec.dictionary.roles, Validator(codec)
    with patch.object(fast_decode, "SIGHTINGS", 1):
        for _ in range(4):
            body = "".join(f"{tag}={data.draw(values)}\x01" for tag in tags)
            raw = wrap("FIXT.1.1", f"35=8\x01{body}".encode())
            common = [codec.decode(raw) for _ in range(2)][-1]
            rare = replace(common)
            assert common.shape and not rare.shape
            assert roles.read(common).fields == roles.read(rare).fields
            assert validator.violation(common) == validator.violation(rare)
