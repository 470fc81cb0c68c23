import gzip
import json
import re

import pytest
import simplefix
from hypothesis import given, settings
from hypothesis import strategies as st

from protocols.errors import BadInputError
from protocols.fix.codec import wrap
from protocols.logs.text import TextLog
from tests.support.traffic import fix, messages_in, read_traffic

LOGON = fix("A", 1, "98=0|108=30|1137=9")
ORDER = fix("D", 2, '11=C1|48=133215|54=1|38=100|58=a|b "c" é\\', keep="a|b")
REPORT = fix("8", 2, "11=C1|37=O1|150=0|39=0", venue=True)
TALK = [LOGON, fix("A", 1, "98=0|108=30", venue=True), ORDER, REPORT]


def lines(template, separator="\x01", end="\n"):
    return "".join(template.format(raw.decode().replace("\x01", separator)) + end for raw in TALK)


def json_lines(separator="\x01"):
    texts = (raw.decode().replace("\x01", separator) for raw in TALK)
    return "".join(json.dumps({"level": "info", "fix": text, "n": 1}) + "\n" for text in texts)


FORMS = {
    "raw stream": b"".join(TALK),
    "QuickFIX": lines("20240312-09:00:00.000 : {}").encode(),
    "QuickFIX/J": lines("<20240312-09:00:00, FIXT.1.1:FIRM1->FGW, outgoing> ({})").encode(),
    "application": lines("09:00:00 INFO [main] tag 8=none, sent {} in 3 ms", "|").encode(),
    **{name: lines("{}", name).encode() for name in ("|", "^A", "<SOH>", "␁", "\\x01", ";", " | ")},
    "no last separator": "\n".join(line[:-1] for line in lines("{}", "|").splitlines()).encode(),
    "JSON lines": json_lines().encode(),
    "JSON lines with bars": json_lines("|").encode(),
    "JSON with equals escaped": json_lines().replace("=", "\\u003d").encode(),
    "CSV": "".join(
        f'1,"{line.replace(chr(34), 2 * chr(34))}"\n' for line in lines("{}").split("\n")[:-1]
    ).encode(),
    "CRLF": lines("{}", "|", "\r\n").encode(),
    "CR": lines("{}", "|", "\r").encode(),
    **{name: lines("{}", "|").encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")},
    "gzip in two members": gzip.compress(b"".join(TALK[:2])) + gzip.compress(b"".join(TALK[2:])),
    "gzip of UTF-16": gzip.compress(lines("{}").encode("utf-16")),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_log_reads_the_same_however_it_was_written(tmp_path, form):
    reader, events = read_traffic(tmp_path, FORMS[form])
    found = [(event.direction, event.message.raw, event.message.problem) for event in messages_in(events)]
    assert found == [(way, raw, None) for way, raw in zip(["out", "in", "out", "in"], TALK, strict=True)]
    assert reader.remarks() == []


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    st.sampled_from([name for name in FORMS if "gzip" not in name and "utf" not in name]), st.integers(1, 90)
)
def test_where_chunks_end_makes_no_difference(form, size):
    content, log = b"starting\n" + FORMS[form], TextLog()
    chunks = (content[at : at + size] for at in range(0, len(content), size))
    assert [piece.data for pieces in log.read(chunks) for piece in pieces] == TALK
    assert log.skipped_lines == 1


@settings(max_examples=150, deadline=None, derandomize=True)
@given(
    st.lists(st.sampled_from([*ORDER.split(b"\x01"), ORDER, b"\x01", b"|", b"\n", b"\\", b"\xff", b"10="]))
)
def test_no_jumble_of_fields_breaks_the_reader(parts):
    for joint in (b"", b"\x01", b"|"):
        pieces = [
            piece for batch in TextLog().read(iter([joint.join(parts) + b"\n" + REPORT])) for piece in batch
        ]
        assert pieces[-1].data == REPORT


def test_a_message_made_by_simplefix_is_read(tmp_path):
    message = simplefix.FixMessage()
    for tag, value in ((8, "FIX.4.4"), (35, "D"), (49, "US"), (56, "THEM"), (11, "A1"), (58, "one\ntwo")):
        message.append_pair(tag, value)
    [event] = messages_in(read_traffic(tmp_path, message.encode())[1])
    assert (event.message.name, event.message.text("Text"), event.message.problem) == (
        "NewOrderSingle",
        "one\ntwo",
        None,
    )


def test_free_text_that_looks_like_a_field_is_told_by_the_checksum(tmp_path):
    raw = fix("D", 2, "11=C1|58=see|44=9|38=5", keep="see|44=9")
    [event] = messages_in(read_traffic(tmp_path, raw.replace(b"\x01", b"|"))[1])
    assert (event.message.text("Text"), event.message.get("Price")) == ("see|44=9", None)


@pytest.mark.parametrize(("stars", "problem"), [(b"********", "CheckSum is"), (b"***", "BodyLength is")])
def test_a_masked_password_is_flagged_and_still_read(tmp_path, stars, problem):
    masked = fix("A", 1, "98=0|108=30|554=Secret#1|1137=9").replace(b"Secret#1", stars)
    reader, events = read_traffic(tmp_path, masked + b"\n" + REPORT)
    logon, report = (event.message for event in messages_in(events))
    assert logon.problem.startswith(problem)
    assert (logon.text("DefaultApplVerID"), report.raw, reader.flagged) == ("9", REPORT, 1)


def test_a_password_in_the_log_is_masked(tmp_path):
    [event] = messages_in(read_traffic(tmp_path, fix("A", 1, "554=Secret#1"))[1])
    assert b"Secret" not in event.message.raw
    assert event.message.text("Password") == "********"


def test_other_lines_and_cut_off_messages_are_counted(tmp_path):
    content = b"\n".join([b"started", LOGON, b"", ORDER[:60], b"oops", REPORT, ORDER[:-20]])
    reader, events = read_traffic(tmp_path, content)
    assert [event.message.raw for event in messages_in(events)] == [LOGON, REPORT]
    assert reader.remarks() == ["4 lines skipped.", "2 messages cut off and not read."]


def test_each_session_in_a_file_gets_its_own_direction(tmp_path):
    copy = fix("8", 5, "37=O1", ids=("DCGW", "COPY1"))
    _, events = read_traffic(tmp_path, b"\n".join([copy, REPORT, fix("0", 5, ids=("COPY1", "DCGW")), ORDER]))
    assert [(event.data["session"], event.direction) for event in messages_in(events)] == [
        ("COPY1->DCGW", "in"),
        ("FIRM1->FGW", "in"),
        ("COPY1->DCGW", "out"),
        ("FIRM1->FGW", "out"),
    ]


def test_connections_are_inferred_from_logons_and_logouts(tmp_path):
    goodbye = [fix("5", 3), fix("5", 3, venue=True)]
    _, events = read_traffic(tmp_path, b"".join([*TALK, *TALK[:2], *goodbye]))
    states = [(event.data["state"], event.data.get("orderly")) for event in events if not event.message]
    opened = [("connected", None), ("up", None)]
    assert states == [*opened, ("closed", False), *opened, ("closed", True)]


def test_cut_off_gzip_gives_what_it_holds(tmp_path):
    reader, events = read_traffic(tmp_path, gzip.compress(b"\n".join(TALK), compresslevel=0)[:-30])
    assert len(messages_in(events)) == 3
    assert "gzip data is cut off" in reader.remarks()[-1]


@pytest.mark.parametrize("content", [b"", b"hello\nworld\n", bytes(range(256)) * 4, bytes(1000)])
def test_a_file_with_no_messages_says_what_was_looked_for(tmp_path, content):
    with pytest.raises(BadInputError, match=r"No messages in .*Looked for FIX .*pcap"):
        read_traffic(tmp_path, content)


def test_another_kind_of_archive_is_named(tmp_path):
    with pytest.raises(BadInputError, match="zip archive"):
        read_traffic(tmp_path, b"PK\x03\x04" + LOGON)


@pytest.mark.parametrize("separator", ["\x01", "|", "^A"])
@pytest.mark.parametrize("stand_in", ["0", "", "???", "XXX", "***", "<masked>", "0000"])
def test_anything_may_stand_in_for_the_checksum(tmp_path, separator, stand_in):
    text = re.sub(r"\x0110=\d{3}", f"\x0110={stand_in}", lines("{}")).replace("\x01", separator)
    messages = [event.message for event in messages_in(read_traffic(tmp_path, text.encode())[1])]
    assert [message.type for message in messages] == ["A", "A", "D", "8"]
    assert all(message.problem.startswith("CheckSum is") for message in messages)


@pytest.mark.parametrize(
    ("start", "problem"),
    [
        (r"1128=9|\1", "no BeginString"),
        (r"\1", "no BeginString"),
        (r"8=FIX4.4|\1", "CheckSum is"),
    ],
)
def test_a_message_with_no_proper_begin_string_is_read_and_flagged(tmp_path, start, problem):
    text = re.sub(r"8=FIXT.1.1\|(9=\d+\|)", start, lines("09:00:01 sent {}", "|")) + "tag 35=D is an order\n"
    reader, events = read_traffic(tmp_path, text.encode())
    messages = [event.message for event in messages_in(events)]
    assert [(one.type, one.text("MsgSeqNum")) for one in messages] == [
        ("A", "1"),
        ("A", "1"),
        ("D", "2"),
        ("8", "2"),
    ]
    assert all(message.problem.startswith(problem) for message in messages)
    assert "1 line skipped." in reader.remarks()


@pytest.mark.parametrize(
    ("begin_string", "body", "protocol"),
    [
        ("FIX.4.4", "35=V|262=1|263=1|", "standard.fix44"),
        ("FIX.4.2", "35=D|11=1|9999=x|", "standard.fix42"),
        ("FIXT.1.1", "35=A|98=0|1137=8|", "standard.fix50sp1"),
        ("FIXT.1.1", "35=8|11=1|9730=A|7001=x|7002=y|", "standard.fix50sp2"),
        ("FIXT.1.1", "35=8|11=1|9730=A|30001=1|", "lse.fix"),
    ],
)
def test_a_log_is_a_venues_only_on_evidence(tmp_path, begin_string, body, protocol):
    raw = wrap(begin_string, f"{body}49=A|56=B|34=1|".replace("|", "\x01").encode())
    [session] = read_traffic(tmp_path, raw)[0].sessions.values()
    assert session.gateway.protocol == protocol


@pytest.mark.parametrize("first", ["35={kind}|49={sender}", "49={sender}|35={kind}"])
def test_a_line_may_start_at_any_tag(tmp_path, first):
    talk = [("D", "FIRM", "VENUE", "11=C1|54=1"), ("8", "VENUE", "FIRM", "11=C1|150=0")]
    text = "".join(
        f"{first.format(kind=kind, sender=sender)}|56={target}|34=2|52=20240312-09:00:00|{body}|\n"
        for kind, sender, target, body in talk
    )
    events = messages_in(read_traffic(tmp_path, text.encode())[1])
    assert [(one.message.name, one.direction, one.data["session"], one.time) for one in events] == [
        ("NewOrderSingle", "out", "FIRM->VENUE", 1710234000),
        ("ExecutionReport", "in", "FIRM->VENUE", 1710234000),
    ]


def test_a_data_field_may_quote_a_message_on_a_line_of_its_own():
    quoted = b"Could not read:\n" + LOGON
    raw = wrap("FIX.4.4", b"35=5\x0149=A\x0156=B\x01354=%d\x01355=%b\x01" % (len(quoted), quoted))
    assert [piece.data for batch in TextLog().read(iter([raw + b"\n"])) for piece in batch] == [raw]
