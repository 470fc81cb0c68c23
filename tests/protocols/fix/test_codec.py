from decimal import Decimal
from itertools import pairwise

import pytest
import simplefix
from hypothesis import given, settings
from hypothesis import strategies as st

from protocols.dialect import load_dialect
from protocols.errors import BadInputError
from protocols.fix.codec import ENVELOPE, MAX_MESSAGE_BYTES, wrap

CODEC = load_dialect("lse.fix").codec
# The length and checksum were worked out apart from the codec.
HEARTBEAT = b"8=FIXT.1.1|9=22|35=0|34=2|49=A|56=FGW|10=112|".replace(b"|", b"\x01")

seeded = settings(max_examples=100, deadline=None, derandomize=True, database=None)
words = st.text(st.characters(codec="utf-8", exclude_characters="\x01"), min_size=1, max_size=12)
parties = st.fixed_dictionaries({"PartyID": words, "PartyIDSource": st.just("D"), "PartyRole": st.just("76")})
orders = st.fixed_dictionaries(
    {"ClOrdID": words, "OrderQty": st.integers(0, 10**9).map(str)},
    optional={"NoPartyIDs": st.lists(parties, min_size=1, max_size=3), "Account": words, "9999": words},
)
frames = orders.map(lambda fields: CODEC.encode("NewOrderSingle", fields))
scraps = st.one_of(st.binary(max_size=20), st.integers(1, 40).map(lambda size: HEARTBEAT[:size]))
cuts = st.lists(st.integers(0, 400), max_size=12)


def framed(body):
    return wrap("FIXT.1.1", body.replace(b"|", b"\x01"))


def read(stream, cut_at=()):
    framer, edges = CODEC.framer(), sorted([0, *cut_at, 10**9])
    return [one for start, end in pairwise(edges) for one in framer.feed(stream[start:end])] + framer.finish()


def test_bytes_written_out_in_full():
    assert (
        CODEC.encode("Heartbeat", {"TargetCompID": "FGW", "SenderCompID": "A", "MsgSeqNum": 2}) == HEARTBEAT
    )
    [message] = read(HEARTBEAT)
    assert (message.name, message.number("MsgSeqNum"), message.problem) == ("Heartbeat", 2, None)


def test_fields_take_the_dictionarys_order_and_codes_replace_meanings():
    party = {"PartyRole": "TraderGroup", "PartyID": "TG1", "PartyIDSource": "D"}
    fields = {
        "Price": Decimal("1E+2"),
        "Side": "Sell",
        "NoPartyIDs": [party],
        "ClOrdID": "A",
        "Account": None,
    }
    assert CODEC.encode("NewOrderSingle", fields) == framed(
        b"35=D|11=A|453=1|448=TG1|447=D|452=76|54=2|44=100|"
    )


def test_nested_groups_end_where_their_tags_do():
    body = b"35=s|552=2|54=1|453=2|448=A|452=1|448=B|452=76|38=5|54=2|453=1|448=C|452=17|38=6|44=9|"
    message = CODEC.decode(framed(body))
    sides = [
        ([p.text("PartyID") for p in s.group("NoPartyIDs")], s.text("OrderQty"))
        for s in message.group("NoSides")
    ]
    assert sides == [(["A", "B"], "5"), (["C"], "6")]
    assert message.fields["Price"] == "9"


def test_unknown_types_repeated_tags_and_latin_1_are_kept():
    message = CODEC.decode(framed(b"35=ZZ|58=caf\xe9|58=again|7777=x|"))
    assert (message.type, message.name) == ("ZZ", "Unknown")
    assert {"café", "again", "x"} <= set(message.fields.values())


@seeded
@given(orders)
def test_what_is_written_reads_back(fields):
    [message] = read(CODEC.encode("NewOrderSingle", fields))
    assert {name: value for name, value in message.fields.items() if name not in ENVELOPE} == fields


@seeded
@given(frames)
def test_simplefix_reads_the_same_fields_and_writes_the_same_bytes(raw):
    parser = simplefix.FixParser()
    parser.append_buffer(raw)
    theirs = parser.get_message()
    assert [raw[span.start : span.end] for span in CODEC.spans(CODEC.decode(raw))] == [
        v for _, v in theirs.pairs
    ]
    assert theirs.encode() == raw


@seeded
@given(st.lists(frames, max_size=4), cuts)
def test_messages_are_the_same_however_the_stream_is_cut(raws, cut_at):
    assert [(one.raw, one.problem) for one in read(b"".join(raws), cut_at)] == [(raw, None) for raw in raws]


@seeded
@given(st.lists(st.one_of(frames, scraps), max_size=6), cuts)
def test_noise_loses_no_byte_and_no_good_message(pieces, cut_at):
    messages = read(b"".join(pieces), cut_at)
    assert b"".join(one.raw for one in messages) == b"".join(pieces)
    good = [piece for piece in pieces if b"\x0135=D\x01" in piece]
    assert [one.raw for one in messages if one.type == "D" and not one.problem] == good


@pytest.mark.parametrize(
    ("broken", "problem"),
    [
        (HEARTBEAT.replace(b"49=A", b"49=B"), "CheckSum"),
        (HEARTBEAT.replace(b"9=22", b"9=12"), "BodyLength 12"),
        (HEARTBEAT.replace(b"9=22", b"9=900"), "BodyLength 900"),
        (HEARTBEAT.replace(b"9=22", b"9=%d" % (MAX_MESSAGE_BYTES + 1)), "over the limit"),
        (b"hello", "not a FIX message"),
    ],
)
def test_a_broken_message_is_explained_and_spares_the_next(broken, problem):
    first, *_, last = CODEC.framer().feed(broken + HEARTBEAT)
    assert problem in first.problem
    assert (last.raw, last.problem) == (HEARTBEAT, None)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"Prise": 1}, "Did you mean Price"),
        ({"Price": "cheap"}, "must be a number"),
        ({"Text": "a\x01b"}, "SOH"),
    ],
)
def test_a_bad_field_is_refused_by_name(fields, words):
    with pytest.raises(BadInputError, match=words):
        CODEC.encode("NewOrderSingle", fields)


@pytest.mark.parametrize("missing", [0, 3, 10])
def test_passwords_are_masked_even_in_a_logon_that_is_cut_short(missing):
    raw = framed(b"35=A|98=0|554=sesame|925=mackerel|")
    [masked] = [CODEC.masked(one) for one in read(raw[: len(raw) - missing])]
    assert len(masked.raw) == len(raw) - missing
    assert b"554=******\x01" in masked.raw
    assert not any(secret in repr(masked) for secret in ("sesame", "macker"))


def with_data(length_tag, tag, data, rest=b"32=100|"):
    field = b"%d=%d\x01%d=%b\x01" % (length_tag, len(data), tag, data)
    return wrap("FIXT.1.1", b"35=8\x01" + field + rest.replace(b"|", b"\x01"))


@seeded
@given(
    st.sampled_from([(95, 96), (212, 213), (354, 355), (93, 89), (2372, 2371)]),
    st.lists(st.one_of(scraps, st.sampled_from([HEARTBEAT, b"\x0132=7\x01"])), min_size=1, max_size=3),
    cuts,
)
def test_a_data_field_is_read_by_its_length_whatever_it_holds(tags, pieces, cut_at):
    data = b"".join(pieces)
    first, second = read(with_data(*tags, data) + HEARTBEAT, cut_at)
    assert (first.problem, first.type, first.text("LastQty"), second.raw) == (None, "8", "100", HEARTBEAT)
    assert len(first.fields) == 7
    assert first.raw[slice(*CODEC.spans(first)[4][1:])] == data


def test_a_quoted_message_stays_inside_one_whose_own_length_is_wrong():
    raw = with_data(212, 213, HEARTBEAT).replace(b"\x019=", b"\x019=1", 1)
    assert [one.raw for one in read(raw + HEARTBEAT * 40)][:2] == [raw, HEARTBEAT]


def test_a_data_length_that_ends_nowhere_swallows_no_other_field():
    assert CODEC.decode(framed(b"35=8|354=5|355=ab|32=100|")).text("LastQty") == "100"


def test_a_data_field_is_written_after_its_length_in_bytes():
    assert CODEC.encode("Logout", {"355": "é\x01", "354": 99}) == framed("35=5|354=3|355=é||".encode())


def test_an_unknown_tag_joins_a_group_only_if_the_group_goes_on():
    message = CODEC.decode(framed(b"35=D|453=2|448=A|7001=x|452=1|448=B|452=76|7002=y|54=1|"))
    assert message.fields["NoPartyIDs"] == [
        {"PartyID": "A", "7001": "x", "PartyRole": "1"},
        {"PartyID": "B", "PartyRole": "76"},
    ]
    assert message.fields["7002"] == "y"


def test_header_tags_come_before_the_body_even_if_the_dictionary_lacks_them():
    assert CODEC.encode("Logout", {"58": "bye", "142": "LDN"}) == framed(b"35=5|142=LDN|58=bye|")
