"""The passive session of `watch` and `grade`, on the wire and on a log."""

import pytest

from protocols.dialect import load_dialect
from protocols.events import LINE, MESSAGE, NOTICE, Event
from protocols.fix.codec import wrap
from protocols.passive import PassiveSessions

DIALECTS = {"trading": load_dialect("lse.fix"), "binary": load_dialect("meff.binary")}
NOW = 1_800_000_000.0
FILL = "37=O|17=E|150=F|39=2|54=1|151=0|14=1|"


class Traffic:
    def __init__(self, wire=True):
        self.sessions, self.count = PassiveSessions(DIALECTS, {}, wire), 0
        self.fix("A", 7, "98=0|108=30|1137=9|", direction="out")
        self.fix("A", 11, "98=0|108=30|1137=9|")

    def take(self, kind, gateway="trading", direction="", message=None, line=1, **data):
        self.count += 1
        event = Event(kind, NOW, gateway, direction, message, {"line": line, **data}, number=self.count)
        return self.sessions.admit(event)

    def fix(
        self, kind, number, body=FILL, direction="in", sender="FGW", version="FIXT.1.1", spoil=None, line=1
    ):
        ids = f"49={sender}|56=FIRM" if direction == "in" else "49=FIRM|56=FGW"
        raw = wrap(
            version, f"35={kind}|34={number}|{ids}|52=20270115-08:00:00|{body}".replace("|", "\x01").encode()
        )
        [message] = DIALECTS["trading"].codec.framer().feed(raw[:-4] + b"999\x01" if spoil else raw)
        return self.take(MESSAGE, "trading", direction, message, line)


@pytest.mark.parametrize("wire", [True, False])
@pytest.mark.parametrize(
    "forged", [{"sender": "OTHER"}, {"number": 3}, {"version": "FIX.4.4"}, {"body": FILL + "150=8|"}]
)
def test_what_a_live_session_refuses_is_refused_and_the_next_message_counts(wire, forged):
    traffic = Traffic(wire)
    assert traffic.fix("8", **{"number": 12} | forged).status == "refused"
    assert traffic.fix("8", 12 if "number" in forged else 13).status == "admitted"


def test_a_log_cannot_hide_a_stranger_in_a_session_of_its_own():
    assert Traffic(wire=False).fix("8", 12, sender="OTHER", line=2).status == "refused"


def test_on_the_wire_a_fill_ahead_of_a_gap_counts_when_the_gap_closes():
    traffic = Traffic()
    assert traffic.fix("8", 13).status == "held"
    assert traffic.fix("4", 12, "43=Y|123=Y|36=13|").released == (3,)
    assert traffic.fix("8", 13, "43=Y|122=20270115-08:00:00|" + FILL).status == "duplicate"


def test_bytes_that_a_capture_lost_hold_nothing_up():
    traffic = Traffic()
    traffic.fix("8", 13)
    assert traffic.take(NOTICE, gap=True).released == (3,)
    assert traffic.fix("8", 20).status == "admitted"


def test_a_new_connection_may_begin_at_any_number():
    traffic = Traffic()
    traffic.take(LINE, state="closed")
    assert traffic.fix("A", 1, "98=0|108=30|1137=9|").status == traffic.fix("8", 2).status == "admitted"


def test_a_log_is_judged_in_spite_of_its_gaps_its_order_and_its_checksums():
    log, wire = Traffic(wire=False), Traffic()
    flawed = [log.fix("8", 14), log.fix("8", 13), log.fix("8", 15, spoil=True)]
    assert [each.status for each in flawed] == ["irregular"] * 3
    assert (log.fix("8", 13).status, wire.fix("8", 12, spoil=True).status) == ("refused", "refused")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("453=9|448=A|447=D|452=76|", "NoPartyIDs (453) is 9"),
        ("60=yesterday|", "yesterday"),
        ("43=Y|", "122"),
    ],
)
def test_the_firms_own_flaws_are_pointed_out(change, words):
    parties = "" if change.startswith("453") else "453=1|448=A|447=D|452=76|"
    time = "" if change.startswith("60") else "60=20270115-08:00:00|"
    body = f"{change}11=A|{parties}48=1|22=8|40=2|54=1|38=1|1138=1|581=1|528=A|{time}"
    admission = Traffic().fix("D", 8, body, direction="out")
    assert (admission.status, words in admission.reason) == ("irregular", True)


def test_a_binary_repeat_and_a_gap_are_told_by_their_numbers():
    traffic, codec = Traffic(), DIALECTS["binary"].codec
    statuses = [
        traffic.take(
            MESSAGE, "binary", "in", codec.decode(codec.encode("OrderStatus", {"SequenceNumber": n}))
        ).status
        for n in (5, 6, 6, 9)
    ]
    assert statuses == ["admitted", "admitted", "duplicate", "irregular"]
