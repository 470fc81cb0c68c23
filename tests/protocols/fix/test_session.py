"""The firm's FIX session, fed by a scripted venue with no sockets and no real time."""

import subprocess
import sys

import pytest

from protocols.dialect import load_dialect
from protocols.errors import BadInputError, LineError
from protocols.fix.codec import wrap
from protocols.fix.session import FixSession, FixSettings
from protocols.session import Close, State

DIALECT = load_dialect("lse.fix")
SETTINGS = FixSettings(addresses=["127.0.0.1:1"], sender_comp_id="FIRM", target_comp_id="FGW")
START = 1_800_000_000.0
LOGON = b"98=0|108=30|1137=9|"
REPORT = b"17=E|150=0|39=0|"


class Script:
    def __init__(self):
        self.session, self.now, self.closes = FixSession(DIALECT, SETTINGS), START, []

    def sent(self, *names):
        """Those fields of each message that the session has sent since the last call."""
        outputs = self.session.drain()
        self.session.confirm_sent()
        self.closes += [output.reason for output in outputs if isinstance(output, Close)]
        messages = DIALECT.codec.framer().feed(b"".join(one for one in outputs if isinstance(one, bytes)))
        assert not any(message.problem for message in messages)
        return [(message.name, *map(message.text, names)) for message in messages]

    def hear(self, kind, number, body=b"", sender=b"FGW", garble=False):
        text = b"35=%b|34=%d|49=%b|56=FIRM|52=20270115-08:00:00|%b" % (kind.encode(), number, sender, body)
        raw = wrap("FIXT.1.1", text.replace(b"|", b"\x01"))
        for message in DIALECT.codec.framer().feed(raw.replace(b"FIRM", b"FIRN") if garble else raw):
            self.session.receive(message, self.now)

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
