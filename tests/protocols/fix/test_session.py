"""The firm's FIX session, fed by a scripted venue with no sockets and no real time."""

import asyncio
import json
import re
import subprocess
import sys
from datetime import UTC, date, datetime, timedelta

import pytest

from protocols.dialect import load_dialect
from protocols.errors import BadInputError, LineError
from protocols.fix.codec import wrap
from protocols.fix.session import FixSession, FixSettings
from protocols.fix.timestamps import DATE
from protocols.net.connection import Connection
from protocols.session import Close, Notice, State
from simulator.exchange import start_exchange
from tests.support.virtual import clock, virtual

DIALECT = load_dialect("lse.fix")
IDS = {"addresses": ["127.0.0.1:1"], "sender_comp_id": "FIRM", "target_comp_id": "FGW"}
START = 1_800_000_000.0
LOGON = b"98=0|108=30|1137=9|"
FILL = b"35=8|34=2|49=FGW|56=FIRM|52=20270115-08:00:00|37=O|17=E|150=F|39=2|54=1|151=0|14=1|"
REPORT = b"17=E|150=0|39=0|"


class Script:
    def __init__(self, **settings):
        self.session, self.now = FixSession(DIALECT, FixSettings(**IDS, **settings)), START
        self.closes, self.notices = [], []

    def sent(self, *names):
        """Those fields of each message that the session has sent since the last call."""
        outputs = self.session.drain()
        self.session.confirm_sent()
        self.closes += [output.reason for output in outputs if isinstance(output, Close)]
        self.notices += [output.text for output in outputs if isinstance(output, Notice)]
        messages = DIALECT.codec.framer().feed(b"".join(one for one in outputs if isinstance(one, bytes)))
        assert not any(message.problem for message in messages)
        return [(message.name, *map(message.text, names)) for message in messages]

    def hear(self, kind, number, body=b"", sender=b"FGW", garble=False):
        text = b"35=%b|34=%d|49=%b|56=FIRM|52=20270115-08:00:00|%b" % (kind.encode(), number, sender, body)
        raw = wrap("FIXT.1.1", text.replace(b"|", b"\x01"))
        for message in DIALECT.codec.framer().feed(raw.replace(b"FIRM", b"FIRN") if garble else raw):
            self.session.receive(message, self.now)

    def hear_text(self, text):
        return self.session.receive(
            DIALECT.codec.decode(wrap("FIXT.1.1", text.replace(b"|", b"\x01"))), self.now
        )

    def log_on(self, **fields):
        self.session.opened(self.now)
        self.session.logon(fields, self.now)

    def send(self, name, **fields):
        self.session.send(name, fields, self.now)

    def wait(self, seconds):
        self.now += seconds
        self.session.tick(self.now)


@pytest.fixture
def up():
    script = Script()
    script.log_on()
    script.hear("A", 1, LOGON)
    assert script.sent("MsgSeqNum", "HeartBtInt") == [("Logon", "1", "30")]
    assert script.session.state is State.UP
    return script


def test_nothing_is_sent_before_the_logon_is_answered():
    script = Script()
    script.log_on()
    with pytest.raises(LineError):
        script.send("NewOrderSingle", ClOrdID="A")
    script.wait(11)
    assert script.sent() == [("Logon",)]
    assert "No answer to the logon" in script.closes[0]


def test_a_refused_logon_says_which_number_is_wanted():
    script = Script()
    script.log_on()
    script.hear("5", 1, b"58=MsgSeqNum too low, expecting 40 but received 1|")
    assert "next outgoing number to 40" in script.session.refusal


def test_a_quiet_venue_gets_a_heartbeat_then_a_test_request_then_a_close(up):
    for seconds, due in [(29, []), (1, [("Heartbeat",)]), (7, [("TestRequest",)]), (1, []), (35, [])]:
        assert not up.closes
        up.wait(seconds)
        assert up.sent() == due
    assert "nothing from the venue" in up.closes[0]


def test_a_test_request_is_answered_with_its_token(up):
    up.hear("1", 2, b"112=ping|")
    assert up.sent("TestReqID") == [("Heartbeat", "ping")]


def test_a_gap_is_asked_for_once_and_closes_when_it_is_filled(up):
    up.hear("8", 4, REPORT)
    up.hear("8", 5, REPORT)
    assert up.sent("BeginSeqNo", "EndSeqNo") == [("ResendRequest", "2", "0")]
    up.hear("8", 2, b"43=Y|" + REPORT)
    up.hear("4", 3, b"43=Y|123=Y|36=4|")
    assert (up.sent(), up.session.sequence()) == ([], (3, 6))


def test_a_resend_that_stops_short_is_asked_for_again(up):
    up.hear("8", 4, REPORT)
    up.hear("8", 2, b"43=Y|" + REPORT)
    up.wait(2)
    up.wait(2)
    assert up.sent("BeginSeqNo") == [("ResendRequest", "2"), ("ResendRequest", "3")]


def test_a_garbled_message_counts_as_missing(up):
    up.hear("8", 2, REPORT, garble=True)
    up.hear("0", 3)
    assert up.sent("BeginSeqNo") == [("ResendRequest", "2")]


def test_a_resend_repeats_orders_with_their_groups_and_skips_session_messages(up):
    party = {"PartyID": "Zoë", "PartyIDSource": "D", "PartyRole": "76"}
    up.send("NewOrderSingle", ClOrdID="A", NoPartyIDs=[party])
    [(_, first_sent)] = up.sent("SendingTime")
    up.wait(30)
    up.sent()
    up.hear("2", 2, b"7=1|16=0|")
    before, order, after = up.sent("MsgSeqNum", "PossDupFlag", "NewSeqNo", "PartyID", "OrigSendingTime")
    assert order == ("NewOrderSingle", "2", "Y", "", "Zoë", first_sent)
    assert (before[:4], after[:4]) == (("SequenceReset", "1", "Y", "2"), ("SequenceReset", "3", "Y", "4"))


def test_a_low_number_ends_the_session_unless_it_is_marked_as_a_repeat(up):
    up.hear("8", 2, REPORT)
    up.hear("8", 2, b"43=Y|" + REPORT)
    assert (up.sent(), up.closes) == ([], [])
    up.hear("8", 2, REPORT)
    assert up.sent() == [("Logout",)]
    assert "MsgSeqNum 2 where 3 was due" in up.closes[0]


def test_a_message_from_another_session_ends_this_one(up):
    up.hear("8", 2, REPORT, sender=b"OTHER")
    up.sent()
    assert "is OTHER, not FGW" in up.closes[0]


def test_sequence_resets_move_either_count(up):
    up.hear("4", 2, b"36=50|")
    up.send("SequenceReset", NewSeqNo=70)
    assert up.session.sequence() == (70, 50)


@pytest.mark.parametrize(("reset", "number"), [(None, "3"), ("Y", "1")])
def test_numbers_survive_a_restart_unless_the_logon_resets_them(up, reset, number):
    up.send("NewOrderSingle", ClOrdID="A")
    again = Script()
    again.session.restore(up.session.snapshot())
    again.log_on(ResetSeqNumFlag=reset)
    assert again.sent("MsgSeqNum", "ResetSeqNumFlag") == [("Logon", number, reset or "")]


@pytest.mark.parametrize("kind", ["8", "1", "3", "ZZ"])
def test_bytes_that_are_not_utf_8_do_not_upset_the_session(up, kind):
    up.hear(kind, 2, b"112=\xff\xfe|45=1|58=caf\xe9|")
    up.sent()
    assert (up.closes, up.session.sequence()[1]) == ([], 3)


def test_a_refused_field_uses_up_no_number(up):
    with pytest.raises(BadInputError):
        up.send("NewOrderSingle", Price="cheap")
    assert (up.sent(), up.session.sequence()) == ([], (2, 2))


def test_the_venues_logout_is_answered(up):
    up.hear("5", 2, b"58=End of day|")
    assert up.sent() == [("Logout",)]
    assert "End of day" in up.closes[0]


def test_an_engine_needs_no_quickfix_before_its_logon_and_is_collected_without_a_crash():
    program = """
import gc, sys
from protocols.dialect import load_dialect
from protocols.fix.engine import Engine

gc.disable()
engine = Engine(load_dialect("lse.fix").codec, "FIRM1", "FGW", initiator=True)
engine.next_out, engine.next_in, engine.cycle = 7, 9, engine
engine.disconnect()
print(engine.next_out, engine.next_in, engine.logged_on, "quickfix" in sys.modules)
gc.collect(0)  # so that the collector comes to QuickFIX's objects before the engine
[logon] = engine.logon(0.0, reset=False)
print(engine.next_out, engine.next_in, b"\\x0134=7\\x01" in logon)
del engine
gc.collect()
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True)
    assert done.stdout.splitlines() == ["7 9 False False", "8 9 True"]


def order_sent(script, client_id="A"):
    script.send("NewOrderSingle", ClOrdID=client_id)
    script.sent()


def asked_from_1(script, number):
    script.hear("2", number, b"7=1|16=0|")
    return [client_id for _, client_id in script.sent("ClOrdID") if client_id]


def restarted(script, **settings):
    again = Script(**settings)
    again.now = script.now
    again.session.restore(json.loads(json.dumps(script.session.snapshot())))
    again.log_on()
    again.hear("A", again.session.sequence()[1], LOGON)
    again.sent()
    return again


@pytest.mark.parametrize("restart", [False, True])
@pytest.mark.parametrize(("seconds", "resent"), [(5, ["B"]), (61, [])])
def test_only_a_recent_unanswered_order_is_sent_again(up, restart, seconds, resent):
    order_sent(up, "A")
    order_sent(up, "B")
    up.hear("8", 2, b"11=A|" + REPORT)
    up.now += seconds
    script = restarted(up) if restart else up
    assert asked_from_1(script, script.session.sequence()[1]) == resent


def test_a_case_can_ask_for_answered_orders_to_be_sent_again(up):
    order_sent(up)
    up.hear("8", 2, b"11=A|" + REPORT)
    up.session.resends_everything = True
    assert asked_from_1(up, 3) == ["A"]


def test_a_message_that_did_not_leave_gives_back_its_number_and_is_never_resent(up):
    up.send("NewOrderSingle", ClOrdID="A")
    up.session.drain()
    up.session.take_back()
    up.session.set_sequence(up.session.sequence()[0] + 1, None)
    assert (up.session.sequence()[0], asked_from_1(up, 2)) == (3, [])


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ((b"49=FGW", b"49=OTHER"), "SenderCompID (49) is OTHER"),
        ((b"34=2", b"34=1"), "too low"),
        ((b"34=2|", b""), "MsgSeqNum (34)"),
        ((b"52=20270115-08:00:00|", b""), "SendingTime (52)"),
        ((b"150=F|", b"150=F|150=8|"), "ExecType (150) appears twice"),
        ((b"150=F|", b"150=F|0150=8|"), "once written as 0150"),
    ],
)
def test_a_forged_or_doubtful_fill_is_refused_even_by_a_tolerant_session(up, change, words):
    admission = up.hear_text(FILL.replace(*change))
    assert (admission.status, words in admission.reason) == ("refused", True)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ((b"34=2|", b"34=2|43=Y|"), "OrigSendingTime (122)"),
        ((b"54=1|", b"54=1|58=|"), "has no value"),
        ((b"54=1|", b"54=1|50=DESK|"), "belongs in the header"),
        ((b"54=1|", b"54=1|39990=1|39990=2|"), "tag 39990"),
        ((b"54=1|", b"54=1|60=20260229-10:00:00|"), "Incorrect data format"),
        ((b"54=1|", b"54=z|"), "not one of its codes"),
        ((b"54=1|", b"54=1|54=1|"), "appears twice"),
        ((b"08:00:00", b"07:00:00"), "3,600 s behind"),
    ],
)
@pytest.mark.parametrize(("validation", "status"), [("tolerant", "irregular"), ("strict", "refused")])
def test_an_irregular_fill_counts_unless_the_session_is_strict(change, words, validation, status):
    script = Script(validation=validation)
    script.log_on()
    script.hear("A", 1, LOGON)
    script.sent()
    admission = script.hear_text(FILL.replace(*change))
    assert (admission.status, words in admission.reason) == (status, True)
    assert script.sent()[:1] == [("Reject",)] * (status == "refused")


def test_a_common_shape_of_message_is_still_checked(up):
    for number in range(2, 60):
        assert up.hear_text(FILL.replace(b"34=2", b"34=%d" % number)).status == "admitted"
    assert up.hear_text(FILL.replace(b"34=2", b"34=60").replace(b"54=1", b"54=z")).status == "irregular"
    assert up.hear_text(FILL.replace(b"34=2", b"34=61").replace(b"08:00", b"09:00")).status == "irregular"
    assert up.hear_text(FILL.replace(b"34=2", b"34=62").replace(b"FGW", b"FGX")).status == "refused"


def test_a_held_fill_counts_even_if_a_gap_fill_passes_over_it(up):
    assert up.hear_text(FILL.replace(b"34=2", b"34=4")).status == "held"
    up.hear("4", 2, b"43=Y|123=Y|36=6|")
    assert ([each.text("MsgSeqNum") for each in up.session.released], up.session.sequence()[1]) == (["4"], 6)


def test_setting_the_number_past_a_gap_lets_through_what_waited(up):
    up.hear_text(FILL.replace(b"34=2", b"34=4"))
    up.session.set_sequence(None, 4)
    assert (len(up.session.released), up.session.sequence()[1]) == (1, 5)


def test_a_refused_resend_is_asked_for_in_smaller_ranges_from_the_same_start(up):
    up.hear("0", 10)
    assert up.sent("MsgSeqNum", "BeginSeqNo", "EndSeqNo") == [("ResendRequest", "2", "2", "0")]
    up.hear("3", 11, b"45=2|372=2|58=Range too large|")
    assert up.sent("BeginSeqNo", "EndSeqNo") == [("ResendRequest", "2", "5")]
    up.hear("4", 2, b"43=Y|123=Y|36=6|")
    assert up.sent("BeginSeqNo", "EndSeqNo") == [("ResendRequest", "6", "9")]
    up.hear("4", 6, b"43=Y|123=Y|36=10|")
    assert (up.sent(), up.session.sequence()[1]) == ([], 12)
    assert "Range too large" in up.notices[1]


def test_with_next_expected_the_venue_fills_a_gap_unasked():
    script = Script(next_expected=True)
    script.session.set_sequence(5, 7)
    script.log_on()
    script.hear("A", 9, LOGON + b"789=6|")
    assert script.sent(DIALECT.codec.name_of(789)) == [("Logon", "7")]


@pytest.mark.parametrize(
    ("ours", "number", "theirs", "words"),
    [(None, 1, b"141=Y|", "The venue reset both"), ("Y", 40, b"", "ignored our request for a reset")],
)
def test_a_reset_that_the_venue_makes_or_ignores_is_told(ours, number, theirs, words):
    script = Script()
    script.session.set_sequence(20, 30)
    script.log_on(ResetSeqNumFlag=ours)
    script.hear("A", number, LOGON + theirs)
    script.sent()
    assert (script.session.state, words in " ".join(script.notices)) == (State.UP, True)


@pytest.mark.parametrize(
    ("kind", "body", "words", "advice"),
    [
        ("3", b"45=1|371=9001|373=1|58=Tag 9001 is needed|", "Tag 9001 is needed", "Add 9001"),
        ("j", b"45=1|372=A|380=4|58=Closed until 07:00|", "Closed until 07:00", "venue's document"),
        ("5", b"58=SendingTime accuracy problem|", "SendingTime accuracy", "clock"),
        ("5", b"58=Required tag missing: 9001|", "Required tag missing", "tag 9001"),
        ("2", b"7=1|16=0|", "ResendRequest from 1", "certdesk sequence"),
    ],
)
def test_a_refused_logon_gets_the_venues_words_and_advice_that_fits(kind, body, words, advice):
    script = Script()
    script.log_on()
    script.hear(kind, 1, body)
    script.session.closed()
    assert (words in script.session.refusal, advice in script.session.advice) == (True, True)
    assert "password" not in script.session.refusal + script.session.advice


@pytest.mark.parametrize(
    ("daily_reset", "hours", "number"),
    [("", 30, "2"), ("17:00 America/New_York", 13, "2"), ("17:00 America/New_York", 15, "1")],
)
def test_numbers_start_again_only_on_a_schedule(daily_reset, hours, number):
    script = Script(daily_reset=daily_reset)  # it is 03:00 in New York
    script.log_on()
    again = Script(daily_reset=daily_reset)
    again.now += hours * 3600
    again.session.restore(script.session.snapshot())
    again.log_on()
    assert again.sent("MsgSeqNum") == [("Logon", number)]
    assert bool(again.notices) == (number == "1")


@pytest.mark.parametrize(("theirs", "next_in"), [(30, 31), (1, 2)])
def test_numbers_stored_with_no_day_are_kept_unless_the_venue_has_begun_a_new_one(theirs, next_in):
    script = Script(daily_reset="00:00")
    script.session.restore({"next_out": 20, "next_in": 30})
    script.log_on()
    script.hear("A", theirs, LOGON)
    assert (script.session.state, script.session.sequence()) == (State.UP, (21, next_in))
    assert script.session.snapshot()["day"] == "2027-01-15"


def test_the_firms_own_fields_and_decimals_reach_the_wire():
    party = {"PartyID": "ME", "PartyIDSource": "D", "PartyRole": "100"}
    order = {"Account": "ACC1", "9002": "O", "38": 5, "NoPartyIDs": [party]}
    fields = {
        "header": {"SenderSubID": "DESK7", "9000": "H"},
        "Logon": {"9001": "L"},
        "NewOrderSingle": order,
    }
    script = Script(fields=fields, timestamp_decimals=6)
    script.log_on()
    script.hear("A", 1, LOGON)
    script.hear("1", 2, b"112=X|")
    given = {"PartyID": "TG", "PartyIDSource": "D", "PartyRole": "76"}
    script.send(
        "NewOrderSingle", OrderQty=7, NoPartyIDs=[given], TransactTime=datetime.fromtimestamp(START, UTC)
    )
    logon, heartbeat, order = [each.replace(b"\x01", b"|") for each in script.session.drain()]
    assert b"|52=20270115-08:00:00.000000|49=FIRM|50=DESK7|56=FGW|9000=H|98=0|" in logon
    assert (b"|9001=L|" in logon, b"|50=DESK7|" in heartbeat, b"9001=" in heartbeat) == (True, True, False)
    for field in (b"1=ACC1", b"9002=O", b"38=7", b"453=2|448=TG", b"448=ME", b"60=20270115-08:00:00.000000"):
        assert b"|%b|" % field in order


@pytest.mark.parametrize("version", ["40", "41", "42", "43", "44", "50", "50sp1", "50sp2"])
@virtual
async def test_every_version_logs_on_and_recovers_a_gap_with_both_ends_strict(version):
    exchange = await start_exchange(f"standard.fix{version}", clock=clock)
    try:
        dialect, events = load_dialect(f"standard.fix{version}"), []
        settings = FixSettings(**exchange.profile()["gateways"]["trading"], validation="strict")
        connection = Connection("trading", dialect, settings, events.extend, clock)
        await connection.logon()
        await connection.settled()
        await exchange.act("set_sequence", {"gateway": "trading", "next_out": 9})
        connection.set_sequence(next_out=7)
        for test_id in "AB":
            connection.send("TestRequest", {"TestReqID": test_id})
            await asyncio.sleep(2)
        heard = [event.message for event in events if event.direction == "in"]
        assert (connection.up, heard[-1].text("TestReqID")) == (True, "B")
        assert not any(event.message.type == "3" for event in events if event.message)
        connection.drop()
    finally:
        await exchange.close()


def test_without_quickfix_a_fix_logon_says_so_in_a_line_and_a_binary_case_runs():
    program = """
import sys
sys.modules["quickfix"] = None
from tui.cli.dispatch import main
print(main(["run", "lse-native", "MIT-117"]), main(["run", "lse-fix", "MIT-117"]))
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True)
    assert "FIX sessions need QuickFIX" in " ".join((done.stdout + done.stderr).split())
    assert (done.stdout.split()[-2], "Traceback" in done.stderr) == ("0", False)


def test_a_flaw_that_every_message_has_is_still_told_but_a_wrong_clock_not_for_ever(up):
    flawed = [up.hear_text(FILL.replace(b"34=2", b"34=%d" % n) + b"39990=X|") for n in range(2, 60)]
    assert {each.reason for each in flawed} == {"tag 39990 is not in the dictionary"}
    late = [
        up.hear_text(FILL.replace(b"34=2", b"34=%d" % n).replace(b"08:00", b"07:00")) for n in range(60, 260)
    ]
    assert [each.status for each in late] == ["irregular"] * 100 + ["admitted"] * 100
    assert up.hear_text(FILL.replace(b"34=2|", b"34=260|").replace(b"52=", b"60=")).status == "refused"


def test_a_date_is_sound_if_and_only_if_the_calendar_has_it():
    days = {f"{date(2027, 1, 1) + timedelta(n):%Y%m%d}" for n in range(731)}
    assert {str(n) for n in range(20270000, 20290000) if re.fullmatch(DATE, str(n))} == days


def test_a_reason_never_quotes_part_of_a_value(up):
    admission = up.hear_text(FILL + b"60=" + b"x" * 35 + b"Sesame-123|")
    assert admission.reason == "Incorrect data format: TransactTime (60)"
