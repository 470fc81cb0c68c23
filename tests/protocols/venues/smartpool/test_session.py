import pytest

from protocols.dialect import load_dialect
from protocols.session import Close, Notice, State
from protocols.venues.smartpool.session import DirectSession, DirectSettings

DIALECT = load_dialect("smartpool.direct")


class Line:
    """A session with a test playing the venue."""

    def __init__(self, **settings):
        own = DirectSettings(addresses=["127.0.0.1:1"], user_name="SLE1", member="M1", **settings)
        self.session, self.now = DirectSession(DIALECT, own), 0.0

    def venue(self, name, **fields):
        self.session.receive(DIALECT.codec.decode(DIALECT.codec.encode(name, fields)), self.now)

    def ask(self, **fields):
        self.session.closed()
        self.session.opened(self.now)
        self.session.drain()
        self.session.logon(fields, self.now)
        return self.outputs()[0]

    def logon(self, venue_received=0, **fields):
        request = self.ask(**fields)
        self.venue("Logon", LastMsgSeqNum=venue_received)
        return request

    def orders(self, *client_ids):
        for client_id in client_ids:
            self.session.send("NewOrder", {"ClOrdID": client_id}, self.now)
        return self.outputs()

    def outputs(self):
        outputs = self.session.drain()
        self.session.confirm_sent()
        return [DIALECT.codec.decode(out) if isinstance(out, bytes) else out for out in outputs]


def numbered(messages):
    return [(message.get("MsgSeqNum"), message.get("ClOrdID")) for message in messages]


def test_requests_are_numbered_and_carry_the_member_but_heartbeats_are_not():
    line = Line()
    line.logon()
    line.venue("TestRequest")
    heartbeat, *orders = line.orders(71, 72)
    assert heartbeat.name == "Heartbeat"
    assert numbered(orders) == [(1, 71), (2, 72)]
    assert orders[0].get("OnBehalfOfCompID") == "M1"


def test_a_logon_names_the_last_message_received():
    line = Line()
    assert line.logon().get("LastMsgSeqNum") == 0
    line.venue("OrderAck", MsgSeqNum=1)
    line.venue("OrderKilled", MsgSeqNum=2)
    assert line.logon().get("LastMsgSeqNum") == 2


def test_a_replay_winds_the_count_back_and_a_refused_logon_does_not_move_it():
    line = Line()
    line.session.set_sequence(None, 8)
    line.ask(LastMsgSeqNum=99)
    line.venue("LogonReject", RejCode="BadSequenceNumber", LastMsgSeqNumSent=7)
    close, notice = line.outputs()
    assert isinstance(close, Close) and "BadSequenceNumber" in close.reason
    assert "has sent only 7" in notice.text
    assert line.session.sequence() == (1, 8)
    line.logon(LastMsgSeqNum=3)
    assert line.session.sequence() == (1, 4)


def test_a_new_run_takes_up_the_venues_count():
    line = Line()
    line.logon(venue_received=40)
    assert numbered(line.orders(71)) == [(41, 71)]


@pytest.fixture
def failed_over(request):
    """Five orders went out; the first and the fourth were answered, and the new gateway has counted two."""
    line = Line(resend=request.param)
    line.logon()
    line.orders(71, 72, 73, 74, 75)
    line.venue("OrderAck", MsgSeqNum=1, ClOrdID=71)
    line.venue("OrderAck", MsgSeqNum=2, ClOrdID=74)
    return line


@pytest.mark.parametrize("failed_over", [True], indirect=True)
def test_the_unanswered_part_of_a_gap_is_resent_under_the_same_ids(failed_over):
    failed_over.logon(venue_received=2)
    notice, *again = failed_over.outputs()
    assert notice == Notice("The venue has no record of our messages 3 to 5. Sending 2 again.")
    assert numbered(again) == [(3, 73), (4, 75)]


@pytest.mark.parametrize("failed_over", [False], indirect=True)
def test_without_the_policy_a_gap_is_only_reported(failed_over):
    failed_over.logon(venue_received=2)
    [notice] = failed_over.outputs()
    assert "3 to 5" in notice.text and "not to resend" in notice.text
    assert numbered(failed_over.orders(76)) == [(3, 76)]


@pytest.mark.parametrize("failed_over", [True], indirect=True)
def test_stale_orders_are_never_resent(failed_over):
    failed_over.now += 300
    failed_over.logon(venue_received=0)
    [notice] = failed_over.outputs()
    assert "Sending 0 again" in notice.text


def test_a_jump_in_the_venues_numbers_is_reported():
    line = Line()
    line.logon()
    line.venue("OrderAck", MsgSeqNum=4)
    assert "skipped its messages 1 to 3" in line.outputs()[0].text


def test_a_message_of_unknown_layout_is_still_counted():
    line = Line()
    line.logon()
    line.session.receive(DIALECT.codec.decode(b"Z2\x00\x09\x00\x00\x00\x01\n"), 0)
    assert line.session.sequence() == (1, 2)


def test_an_idle_line_gets_heartbeats_and_a_dead_one_is_closed():
    line = Line(heartbeat=10)
    line.logon()
    line.session.tick(10)
    line.session.tick(31)
    heartbeat, close = line.outputs()
    assert heartbeat.name == "Heartbeat" and not close.orderly


def test_logging_out_closes_the_line_without_a_message():
    line = Line()
    line.logon()
    line.session.logout(0)
    assert line.outputs() == [Close("logged out")] and line.session.state is State.LOGGING_OFF


def test_a_request_with_no_id_gets_a_fresh_one_by_the_policy():
    line = Line(bureau_prefix="123", instance="02")
    line.now = 1_000.0
    line.logon()
    assert numbered(line.orders("", None)) == [(1, -123_020_000_001_000_000), (2, -123_020_000_001_000_001)]
