"""The layout language, on a small protocol that uses every part of it."""

from decimal import Decimal

import pytest

from protocols.binary.codec import BinaryCodec
from protocols.binary.framer import LOST_PIECE_BYTES
from protocols.dialect import load_dialect
from protocols.dictionary.loader import load_dictionary
from protocols.errors import BadInputError
from protocols.util.config_files import parse_yaml

TOY = """
title: Toy
source: spec
encoding:
  byte_order: big
  pad: space
  header: [0 1 Kind uint, 1 1 Length uint]
  type_field: Kind
  length_field: Length
  max_length: 40
  types: {floating: {kind: int, scale_field: Places}, optional: {kind: uint, blank: 255}}
  blocks: {Leg: [0 2 Price floating, 2 1 Size optional]}
fields:
  Flags: {bits: {Low: 0, Wide: 1-62}}
messages:
  Pair:
    type: 0x10
    sender: both
    length: 22
    layout: [2 3 @Leg A, 5 3 @Leg B, 8 1 Places uint, 9 3 items text, 12 2 Token bytes, 14 8 Flags uint]
"""


@pytest.fixture
def toy(tmp_path):
    def load(override="{}"):
        path = tmp_path / "toy.yaml"
        path.write_text(TOY)
        return BinaryCodec(load_dictionary(path, {"mine.yaml": parse_yaml(override, "mine.yaml")}))

    return load


def test_blocks_scales_blanks_and_bits(toy):
    given = {
        "PriceA": "-1.5",
        "SizeA": 7,
        "PriceB": "2.25",
        "items": "x",
        "Token": "beef",
        "Low": 1,
        "Wide": 2,
    }
    raw = bytes.fromhex("10 16  ff6a 07  00e1 ff  02  782020  beef  0000000000000005")
    assert toy().encode("Pair", given) == raw
    fields = toy().decode(raw).fields
    assert (fields["PriceA"], fields["PriceB"]) == (Decimal("-1.5"), Decimal("2.25"))
    assert (fields["items"], fields["Wide"]) == ("x", 2)
    assert "SizeB" not in fields


@pytest.mark.parametrize(
    ("fields", "complaint"),
    [
        ({"Wide": 2**62}, "Wide holds 0 to"),
        ({"Low": "0.5"}, "Low holds 0 to 1"),
        ({"Low": 1, "Flags": "many"}, "Flags must be a number"),
        ({"SizeA": "1.5"}, "SizeA takes whole numbers"),
        ({"SizeA": -1}, "SizeA holds 0 to 255"),
        ({"PriceA": "1.25", "Places": 1}, "PriceA takes at most 1 decimal"),
        ({"PriceA": "1e999999"}, "PriceA must be a number"),
        ({"items": "a\x00b"}, "items cannot hold a zero byte"),
        ({"Token": "zz"}, "Token takes only hex digits"),
        ({"Tokn": "00"}, "Did you mean Token"),
    ],
)
def test_bad_values_are_refused(toy, fields, complaint):
    with pytest.raises(BadInputError, match=complaint):
        toy().encode("Pair", fields)


@pytest.mark.parametrize(
    ("layout", "complaint"),
    [
        ("[3 19 A text]", "A is at offset 3, but the row before ends at 2"),
        ("[2 19 A text]", "add up to 21 bytes, but length is 22"),
        ("[2 20 A uint]", "a uint cannot be 20 bytes long"),
        ("[2 20 A txet]", "Did you mean text"),
        ("[2 10 A text, 12 10 A text]", "stand once"),
        ("[2 20 @Leg]", "has 3 bytes, not 20"),
        ("[2 20 @Lag]", "Did you mean Leg"),
        ("[A text]", "offset length Name type"),
        ("[2 99999999999 A text]", "limit of 65,535 bytes"),
    ],
)
def test_a_wrong_layout_is_refused_when_it_loads(toy, layout, complaint):
    with pytest.raises(BadInputError, match=complaint):
        toy(f"messages: {{Pair: {{layout: {layout}}}}}")


def test_an_unknown_type_is_kept_and_the_next_message_is_read(toy):
    unknown, known = toy().framer().feed(b"\x99\x04ab" + toy().encode("Pair", {}))
    assert (unknown.type, unknown.raw) == ("0x99", b"\x99\x04ab")
    assert unknown.problem == "type 0x99 is not in the layout file"
    assert (known.name, known.problem) == ("Pair", None)


@pytest.mark.parametrize("length", [0, 1, 41])
def test_an_impossible_length_is_reported_at_once_and_nothing_piles_up(toy, length):
    framer = toy().framer()
    [broken] = framer.feed(bytes([0x10, length]))
    assert broken.problem == f"a length of {length} bytes is impossible"
    assert len(framer.feed(bytes(3 * LOST_PIECE_BYTES + 1))) == 3
    assert [rest.raw for rest in framer.finish()] == [b"\x00"]
    assert [message.name for message in framer.feed(toy().encode("Pair", {}))] == ["Pair"]


def test_an_override_replaces_one_layout_of_a_shipped_protocol():
    override = {"messages": {"Logout": {"length": "34", "source": "spec", "layout": ["4 30 Text text"]}}}
    codec = load_dialect("lse.native", {"mine.yaml": override}).codec
    assert codec.encode("Logout", {"Text": "bye"}) == b"\x02\x1f\x005bye" + bytes(27)
    assert len(load_dialect("lse.native").codec.encode("Logout", {})) == 24
