from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from protocols.dialect import load_dialect
from protocols.errors import BadInputError
from protocols.message import UNKNOWN, UNREADABLE

DIALECT = load_dialect("burgundy.emapi")
CODEC, DICTIONARY = DIALECT.codec, DIALECT.dictionary
QUICK = settings(max_examples=60, deadline=None, derandomize=True)


def framed(body):
    return b"XMMA1\x00%06d\x00\x00\x00\x00RW  " % len(body) + body


def body_fields(message):
    return {name: value for name, value in message.fields.items() if name not in ("clientTxRef", "msgType")}


def test_a_logon_is_written_as_by_hand():
    raw = CODEC.encode(
        "TaxLoginReq", {"clientTxRef": 258, "password": "a=b", "member": "MEMB", "user": "TRADER1"}
    )
    assert raw == b"XMMA1\x00000028\x00\x00\x01\x02RW  63=[2=MEMB|3=TRADER1|4=a%1b]"


def test_prices_and_sizes_are_scaled_and_entries_are_unnumbered():
    quotes = [{"orderBook": "A", "side": "Buy", "price": "0.95", "quantity": 5}, {"orderBook": "B"}]
    assert CODEC.encode("QuoteInsertReq", {"quotes": quotes}) == framed(
        b"1016=[3=[[1=A|2=1|3=950000|4=5000000]|[1=B]]]"
    )


@pytest.mark.parametrize(
    ("body", "name", "fields"),
    [
        (
            b"64=[6=T|8=T|9=SIM|11=15|12=4]",
            "TaxLoginRsp",
            {
                "logonAccepted": "T",
                "isTestSystem": "T",
                "systemName": "SIM",
                "clientHbtInterval": 15,
                "maxLostHeartbeats": 4,
            },
        ),
        (b'231=[2="|3=[10|20]]', "SimpleRsp", {"responseText": "", "subCode": "10 20"}),
        (b'64=[12=4|||6="]', "TaxLoginRsp", {"maxLostHeartbeats": 4, "logonAccepted": "F"}),
        (b"75=[2=%1%2%3%4%5%%1 \xc3\xa5]", "TaxHeartbeatReq", {"userData": '=[]|"%1 å'}),
        (b"65=[]", "TaxLogoutReq", {}),
        (b'65=["]', "TaxLogoutReq", {}),
        (b'1006=[6="]', "QueryMemberRsp", {"members": []}),
        (
            b"1006=[6=[9=[1=A]|[[1=B]]]]",
            "QueryMemberRsp",
            {"members": [{"memberId": "A"}, {"memberId": "B"}]},
        ),
        (b"64=[13=[[1=x]]|99=new]", "TaxLoginRsp", {"13": "[[1=x]]", "99": "new"}),
    ],
)
def test_bodies_written_by_hand_are_read(body, name, fields):
    message = CODEC.decode(framed(body))
    assert (message.name, body_fields(message), message.problem) == (name, fields, None)


@pytest.mark.parametrize(
    ("body", "name", "problem"),
    [
        (b"9999=[1=a]", UNKNOWN, "9999 is not in the layout file"),
        (b"64=[11=soon]", "TaxLoginRsp", "clientHbtInterval is not a whole number"),
        (b"64=[6=T", UNREADABLE, "never closed"),
        (b"64=[6=T]\x00", UNREADABLE, "follow the closing bracket"),
        (b"64=" + b"[" * 5000, UNREADABLE, "limit of 16"),
        (b"hello", UNREADABLE, "message id"),
    ],
)
def test_faults_are_named(body, name, problem):
    message = CODEC.decode(framed(body))
    assert message.name == name
    assert problem in message.problem


@pytest.mark.parametrize(
    ("fields", "complaint"),
    [
        ({"prize": 1}, "Did you mean price"),
        ({"price": "1.0000001"}, "price takes at most 6 decimal places"),
        ({"quantity": 10**14}, "quantity cannot hold"),
        ({"side": "Up"}, "side must be a number, Buy, Sell"),
        ({"isDark": "maybe"}, "isDark is True or False"),
        ({"clientTxRef": 2**32}, "clientTxRef holds 0 to"),
        ({"orderBook": "x" * 1_000_000}, "the limit is 999,999"),
        ({"orderBook": "\ud800"}, "UTF-8"),
    ],
)
def test_a_value_that_does_not_fit_is_refused_by_name(fields, complaint):
    with pytest.raises(BadInputError, match=complaint):
        CODEC.encode("OrderInsertReq", fields)


@pytest.mark.parametrize(
    "raw",
    [
        framed(b"63=[2=M|3=U|4=hunter%12]"),
        framed(b"63=[4=hunter|5=x|4=hunter]"),
        framed(b"126=[4=hunter|5=hunter"),
        b"garbage that is longer than a header 63=[4=hunter]",
    ],
)
def test_passwords_are_masked_even_in_damaged_messages(raw):
    framer = CODEC.framer()
    [message] = framer.feed(raw) + framer.finish()
    masked = CODEC.masked(message)
    assert len(masked.raw) == len(raw)
    assert "hunter" not in repr(masked)


def test_an_override_renumbers_rescales_and_changes_the_header():
    override = {
        "encoding": {"price_places": "2", "constants": {"magicSign": "BURG"}},
        "messages": {"OrderUpdateReq": {"type": "88", "layout": ["7 price", "9 orderId"]}},
    }
    codec = load_dialect("burgundy.emapi", {"mine.yaml": override}).codec
    raw = codec.encode("OrderUpdateReq", {"orderId": "A", "price": "9.5"})
    assert raw == framed(b"88=[7=950|9=A]").replace(b"XMMA", b"BURG")


def test_a_faulty_override_names_its_file_and_row():
    override = {"messages": {"OrderUpdateReq": {"layout": ["7 prise"]}}}
    with pytest.raises(BadInputError, match=r"mine.yaml.*prise is not a known field. Did you mean price"):
        load_dialect("burgundy.emapi", {"mine.yaml": override})


def test_only_messages_with_published_numbers_escape_the_provisional_mark():
    sourced = {name for name, spec in DICTIONARY.messages.items() if spec.source != "provisional"}
    assert sourced == {"TaxLoginReq", "TaxLoginRsp", "SimpleRsp", "ResponseMessage"}


def values(member):
    spec = DICTIONARY.fields[member.name]
    if member.members:
        return st.lists(entries(member.members), max_size=3)
    if spec.codes:
        return st.sampled_from([int(code) if spec.numeric else code for code in spec.codes])
    if spec.type == "price":
        return st.integers(-(10**15), 10**15).map(lambda number: Decimal(number).scaleb(-6))
    if spec.numeric:
        return st.integers(-(10**12), 10**12)
    return st.just("1 -2") if member.name == "subCode" else st.text('ab=[]|"%1å\x00', min_size=1, max_size=8)


def entries(members):
    return st.fixed_dictionaries({}, optional={member.name: values(member) for member in members})


MESSAGES = st.one_of(
    [st.tuples(st.just(name), entries(spec.fields)) for name, spec in DICTIONARY.messages.items()]
)


@QUICK
@given(MESSAGES)
def test_what_is_written_is_read_back(written):
    message = CODEC.decode(CODEC.encode(*written))
    assert (message.name, body_fields(message), message.problem) == (*written, None)
    assert {span.name for span in CODEC.spans(message)} >= set(message.fields)


@QUICK
@given(
    st.lists(MESSAGES.map(lambda written: CODEC.encode(*written)) | st.binary(max_size=30), max_size=4),
    st.integers(1, 40),
)
def test_a_stream_reads_the_same_however_it_is_cut(pieces, step):
    stream, whole, cut = b"".join(pieces), CODEC.framer(), CODEC.framer()
    expected = whole.feed(stream) + whole.finish()
    found = [message for at in range(0, len(stream), step) for message in cut.feed(stream[at : at + step])]
    assert found + cut.finish() == expected
    assert b"".join(message.raw for message in expected) == stream


@QUICK
@given(st.sampled_from([b"63=[", b"1016=[3=", b""]), st.text('0134=[]|"%T\xff', max_size=30))
def test_no_body_makes_reading_fail(start, rest):
    raw = framed(start + rest.encode("latin-1") + b"]")
    message = CODEC.masked(CODEC.decode(raw))
    assert len(message.raw) == len(raw)
    assert all(0 <= span.start <= span.end <= len(raw) for span in CODEC.spans(message))


def test_reading_resumes_at_the_next_signature():
    messages = CODEC.framer().feed(b"XMMA1\x00??????" + b"?" * 20 + framed(b"65=[]"))
    assert [message.name for message in messages] == [UNREADABLE, "TaxLogoutReq"]
