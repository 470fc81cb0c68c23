import pytest

from protocols.dialect import load_dialect
from protocols.session import Close, Notice, State
from protocols.venues.burgundy.session import EmapiSession, EmapiSettings

DIALECT = load_dialect("burgundy.emapi")


def hear(session, name, now=0, **fields):
    session.receive(DIALECT.codec.decode(DIALECT.codec.encode(name, fields)), now)


def sent(session):
    return [DIALECT.codec.decode(output) for output in session.drain()]


def logging_on():
    session = EmapiSession(DIALECT, EmapiSettings(addresses=["127.0.0.1:1"], member="M", user_id="U"))
    session.password = "old"
    session.opened(0)
    session.logon({}, 0)
    session.drain()
    return session


@pytest.fixture
def session():
    session = logging_on()
    hear(session, "TaxLoginRsp", logonAccepted=True, clientHbtInterval=15, maxLostHeartbeats=4)
    return session


def test_a_refused_logon_gives_the_reason():
    session = logging_on()
    hear(session, "TaxLoginRsp", logonAccepted=False, responseText="Wrong password")
    assert "Wrong password" in session.refusal


def test_heartbeats_keep_the_venues_interval_whatever_else_is_sent(session):
    session.send("QueryUsersReq", {}, 14)
    session.tick(14.9)
    session.tick(15)
    session.tick(16)
    assert [(one.name, one.get("clientTxRef"), one.get("userData")) for one in sent(session)] == [
        ("QueryUsersReq", 2, None),
        ("TaxHeartbeatReq", 3, "Test"),
    ]


def test_a_venue_that_answers_no_heartbeats_is_given_up(session):
    session.tick(61)
    assert Close("nothing from the venue for 60 s", "firm", orderly=False) in session.drain()


@pytest.mark.parametrize(("code", "password"), [("Ok", "new"), ("BadCredentials", "old")])
def test_the_password_changes_only_when_the_venue_agrees(session, code, password):
    session.send("ChangePasswordReq", {"newPassword": "new"}, 1)
    [request] = sent(session)
    assert [request.get(name) for name in ("memberId", "userId", "oldPassword")] == ["M", "U", "old"]
    hear(session, "SimpleRsp", clientTxRef=request.get("clientTxRef"), code=code)
    assert session.password == password


def test_only_the_logouts_own_reply_ends_the_session(session):
    session.logout(1)
    [request] = sent(session)
    hear(session, "SimpleRsp", clientTxRef=99, code="Ok")
    assert (session.state, session.drain()) == (State.LOGGING_OFF, [])
    hear(session, "SimpleRsp", clientTxRef=request.get("clientTxRef"), code="Ok")
    assert session.drain() == [Close("logged out")]


def test_a_jump_in_one_series_is_noticed(session):
    for group, number in [(1, 7), (2, 1), (1, 8), (1, 11)]:
        hear(session, "TradeEvent", msgType="Live", subscriptionGroup=group, sequenceNumber=number)
    [notice] = session.drain()
    assert isinstance(notice, Notice)
    assert "Events 9 to 10 of subscription group 1" in notice.text


def test_references_are_not_used_again_after_a_restart(session):
    restarted = logging_on()
    restarted.restore(session.snapshot())
    restarted.transmit("QueryUsersReq", {}, 0)
    assert sent(restarted)[0].get("clientTxRef") > 2
