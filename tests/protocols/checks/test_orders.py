"""Wrong execution reports are contradicted, and reports that are only different are not."""

from decimal import Decimal

import pytest

from protocols.admission import Admission, AdmissionStatus
from protocols.blotter.model import Status
from tests.support.blotting import FixTape

ORDER = "11=A|55=X|54=1|38=100|40=2|44=10|59=0|1=ACC|528=P|453=1|448=T1|447=D|452=12"
ACK = "11=A|37=O|55=X|54=1|38=100|40=2|44=10|59=0|150=0|39=0|14=0|151=100"
FILL = "11=A|37=O|55=X|54=1|38=100|150=F|39=1|32=40|31=10|14=40|151=60|6=10|17=F1"


def but(body, changes):
    """The message with some fields changed or added. One with no value is taken out."""
    fields = dict(pair.split("=") for pair in f"{body}|{changes}".strip("|").split("|"))
    return "|".join(f"{tag}={value}" for tag, value in fields.items() if value)


def working(order=ORDER, ack=ACK, protocol="standard.fix44", overrides=None):
    tape = FixTape(protocol, overrides)
    tape.sends("D", order)
    assert ack is None or tape.gets("8", ack) == []
    return tape


@pytest.mark.parametrize(
    ("changes", "text"),
    [
        ("55=Y", "Symbol is Y, but the order was sent with X."),
        ("54=2", "Side is Sell, but the order was sent with Buy."),
        ("44=10.01", "Price is 10.01, but the order was sent with 10."),
        ("38=101", "OrderQty is 101, but the order was sent with 100."),
        ("40=1", "OrdType is Market, but the order was sent with Limit."),
        ("59=1", "TimeInForce is GTC, but the order was sent with Day."),
        ("1=OTHER", "Account is OTHER, but the order was sent with ACC."),
        ("453=1|448=T2|447=D|452=12", "PartyID is T2, but the order was sent with T1."),
        ("151=99", "CumQty is 0, but LeavesQty is 99 and the order is for 100."),
        ("39=4|151=0", "OrdStatus is Canceled, but ExecType is New."),
    ],
)
def test_a_wrong_acknowledgement_names_the_field_what_was_sent_and_what_came(changes, text):
    tape = working(ack=None)
    assert tape.gets("8", but(ACK, changes)) == [text]
    assert tape.found[0].contradiction and tape.found[0].side == "venue" and 2 in tape.found[0].events


@pytest.mark.parametrize(
    "changes",
    [
        "55=|54=|38=|40=|44=|59=",
        "44=10.000|38=100.0",
        "453=1|448=CCP|447=D|452=21",
        "150=A|39=A|151=0",
        "150=8|39=8|151=100",
        "150=8|39=8|37=NONE|38=0|44=0|151=0",
    ],
)
def test_a_different_acknowledgement_is_no_fault(changes):
    assert working(ack=None).gets("8", but(ACK, changes)) == []


@pytest.mark.parametrize(
    ("changes", "field", "kind"),
    [
        ("31=10.01|6=10.01", "LastPx", "Fill through the limit"),
        ("32=30", "CumQty", "Quantities do not add up"),
        ("32=140|14=|151=|39=2", "LastQty", "Overfill"),
        ("39=2|151=0", "CumQty", "Quantities do not add up"),
        ("6=9.9", "AvgPx", "Wrong average price"),
        ("11=B", "ClOrdID", "Wrong id"),
        ("37=P", "OrderID", "Wrong id"),
    ],
)
def test_a_wrong_fill(changes, field, kind):
    tape = working()
    tape.gets("8", but(FILL, changes))
    assert (tape.found[0].field, tape.found[0].kind) == (field, kind)


def test_fractions_are_exact_and_whole_quantities_stay_whole():
    tape = working(but(ORDER, "38=1"), but(ACK, "38=1|151=1"))
    assert tape.gets("8", but(FILL, "38=1|32=0.1|14=0.1|151=0.9")) == []
    assert tape.gets("8", but(FILL, "38=1|32=0.2|14=0.3|151=0.7|17=F2")) == []
    assert tape.orders[0].filled == Decimal("0.3")
    assert tape.gets("8", but(FILL, "38=1|32=0.7|14=1.0|151=0|39=2|17=F3")) == []
    assert repr(tape.orders[0].filled) == "1"


@pytest.mark.parametrize("status", [AdmissionStatus.REFUSED, AdmissionStatus.HELD])
def test_only_an_admitted_message_moves_an_order(status):
    tape = working()
    tape.gets("8", FILL, admission=Admission(status, "why"))
    assert (tape.orders[0].filled, len(tape.trades)) == (0, 0)


def test_nothing_is_left_open_after_a_cancel_and_nothing_trades():
    tape = working()
    tape.sends("F", "11=B|41=A")
    cancelled = but(ACK, "11=B|41=A|150=4|39=4")
    assert tape.gets("8", cancelled) == ["LeavesQty is 100, but OrdStatus is Canceled."]
    assert "OrdStatus is PartiallyFilled, but the order was already cancelled." in tape.gets("8", FILL)


def test_a_dialect_declares_what_its_venue_may_change():
    rule = {"report": {"exec_type": ["canceled"]}, "fields": ["leaves_qty"]}
    tape = working(overrides={"mine.yaml": {"roles": {"may_change": {"open_when_cancelled": rule}}}})
    assert tape.gets("8", but(ACK, "150=4|39=4")) == []


def test_an_amendment_must_be_applied():
    tape = working()
    tape.sends("G", but(ORDER, "11=B|41=A|44=11"))
    assert tape.gets("8", but(ACK, "11=B|41=A|150=5")) == ["Price is 10, but the order was amended to 11."]


def test_a_fill_may_race_an_amendment_and_the_order_may_get_a_new_id():
    tape = working()
    tape.sends("G", but(ORDER, "11=B|41=A|38=120|44=11"))
    tape.gets("8", but(ACK, "11=B|41=A|150=E|39=E"))
    tape.gets("8", but(FILL, "39=E"))
    tape.gets("8", but(ACK, "11=B|41=A|37=P|150=5|39=1|38=120|44=11|14=40|151=80"))
    tape.gets("8", but(FILL, "11=B|37=P|38=120|32=80|31=11|14=120|151=0|39=2|6=10.67|17=F2"))
    [order] = tape.orders
    assert (tape.found, order.status, order.order_id, order.price) == ([], Status.FILLED, "P", 11)


def test_a_refused_amendment_leaves_the_terms():
    tape = working()
    tape.sends("G", but(ORDER, "11=B|41=A|44=11"))
    assert "but the request was an amendment" in tape.gets("9", "11=B|41=A|37=O|39=0|434=1")[0]
    assert "to buy at 10 at most" in tape.gets("8", but(FILL, "31=11|6=11"))[0]


@pytest.mark.parametrize("reject", ["37=NONE|39=8|151=0|38=7", "38=100"])
def test_a_duplicate_clordid_is_still_the_first_orders(reject):
    tape = working()
    tape.sends("D", but(ORDER, "38=7"))
    tape.gets("8", but(ACK, f"150=8|{reject}"))
    tape.sends("F", "11=B|41=A")
    tape.gets("8", but(ACK, "11=B|41=A|150=4|39=4|151=0"))
    assert (tape.found, [order.status for order in tape.orders]) == ([], [Status.CANCELLED, Status.REJECTED])


def test_a_pegged_price_and_a_restatement_are_the_venues_to_set():
    tape = working(but(ORDER, "40=P|44="), but(ACK, "40=P|44=9.5"))
    tape.gets("8", but(ACK, "40=P|44=9.7|150=D|38=80|151=80"))
    assert tape.gets("8", but(FILL, "38=80|151=40")) == []
    assert tape.found == []


@pytest.mark.parametrize(
    ("protocol", "fill", "bust", "correction"),
    [
        ("standard.fix40", "150=|151=|20=0", "150=|151=|20=1", "150=|151=|20=2"),
        ("standard.fix42", "150=1|20=0", "150=1|20=1|32=0|31=0", "150=1|20=2"),
        ("standard.fix50sp2", "", "150=H", "150=G"),
    ],
)
def test_busts_and_corrections_in_each_versions_manner(protocol, fill, bust, correction):
    tape = working(protocol=protocol)
    tape.gets("8", but(FILL, fill))
    tape.gets("8", but(FILL, f"17=F2|19=F1|32=30|14=30|151=70|{correction}"))
    assert tape.orders[0].filled == 30
    tape.gets("8", but(FILL, f"17=F3|19=F2|32=30|39=0|14=0|151=100|6=0|{bust}"))
    [order] = tape.orders
    assert (tape.found, order.status, order.filled, order.leaves) == ([], Status.NEW, 0, 100)
    assert [trade.status for trade in tape.trades] == [Status.CORRECTED, Status.BUSTED]


def test_a_bust_names_a_fill_and_repeats_it():
    tape = working()
    tape.gets("8", FILL)
    bust = but(FILL, "150=H|39=0|14=0|151=100|6=0|17=B1|19=F1")
    assert tape.gets("8", but(bust, "31=9")) == ["LastPx is 9, but the fill says 10."]
    assert tape.gets("8", but(bust, "17=B2|19=F9")) == [
        "ExecRefID is F9, but the order has had no such fill."
    ]


def test_fills_that_were_missed_in_a_gap_are_not_held_against_the_venue():
    tape = working()
    tape.numbers["trading", "in"] += 1
    assert tape.gets("8", but(FILL, "14=50|151=50")) == []
    assert tape.gets("8", but(FILL, "17=F2|32=10|14=70|151=30")) == [
        "CumQty is 70, but the fills add up to 60."
    ]


def test_a_venue_that_starts_again_may_use_its_ids_again():
    tape = working()
    whole = but(FILL, "32=100|14=100|151=0|39=2")
    tape.gets("8", whole)
    tape.sends("D", but(ORDER, "11=B"))
    tape.gets("8", but(whole, "11=B"))
    assert (tape.found, [order.filled for order in tape.orders]) == ([], [100, 100])


@pytest.mark.parametrize("gateways", [("trading", "drop_copy"), ("drop_copy", "trading")])
def test_a_drop_copy_agrees_with_its_original_whichever_comes_first(gateways):
    tape = working()
    assert tape.gets("8", FILL, gateways[0]) == []
    assert "LastPx is 9.5, but" in tape.gets("8", but(FILL, "31=9.5|6=9.5"), gateways[1])[0]
    assert (len(tape.trades), tape.orders[0].filled) == (1, 40)


def test_a_drop_copy_alone_fills_the_blotter():
    tape = FixTape()
    tape.gets("8", but(ACK, "17=1"), "drop_copy")
    tape.gets("8", FILL, "drop_copy")
    assert [(order.filled, order.ours) for order in tape.orders] == [(40, False)]


def test_a_row_says_whose_order_it_is_and_of_what_kind():
    tape = working(but(ORDER, "40=4|99=10|111=20"), but(ACK, "40=4"))
    tape.gets("8", but(ACK, "11=Z|37=THEIRS"))
    assert [(row.ours, row.order_type, row.display_quantity) for row in tape.orders] == [
        (True, "Stop limit", 20),
        (False, "Limit", None),
    ]


def test_a_gap_that_is_resent_leaves_no_room_for_a_missed_fill():
    tape = working()
    tape.numbers["trading", "in"] = 2
    tape.gets("A", "98=0|108=30")
    tape.numbers["trading", "in"] = 1
    assert tape.gets("8", but(FILL, "14=50|151=50")) == ["CumQty is 50, but the fills add up to 40."]


def test_a_cancel_reject_names_the_request():
    tape = working()
    tape.sends("F", "11=B|41=A")
    assert tape.gets("9", "11=Z|41=A|37=O|39=0|434=1") == ["ClOrdID is Z, but the request's id is B."]


def test_in_fix_42_the_last_fill_says_so_twice():
    found = working(protocol="standard.fix42").gets("8", but(FILL, "150=2|20=0"))
    assert found == ["OrdStatus is PartiallyFilled, but ExecType is Fill."]


def test_at_a_venue_where_the_last_of_two_tags_wins_so_it_does_here():
    tape = working(f"{ORDER}|44=9", but(ACK, "44=9"), "lse.fix")
    assert tape.orders[0].price == 9


@pytest.mark.parametrize(
    ("changes", "text", "contradiction"),
    [
        ("31=abc", "LastPx is abc, but that is not a number.", True),
        ("14=NaN", "CumQty is NaN, but that is not a number.", True),
        ("31=0|6=", "LastPx is 0, but the order's price was 10.", True),
        ("31=", "LastPx is absent, but the report is of a fill.", False),
    ],
)
def test_a_fill_that_cannot_be_booked(changes, text, contradiction):
    tape = working()
    assert (tape.gets("8", but(FILL, changes)), tape.found[0].contradiction) == ([text], contradiction)


@pytest.mark.parametrize(("echoed", "findings"), [("0", 0), ("1", 0), ("3", 1)])
def test_a_limit_order_with_no_time_in_force_is_to_rest(echoed, findings):
    assert len(working(but(ORDER, "59="), None).gets("8", but(ACK, f"59={echoed}"))) == findings


def test_a_fill_that_is_repeated_under_a_new_number_hides_no_other():
    tape = working()
    assert tape.gets("8", FILL) == tape.gets("8", f"97=Y|{FILL}") == []
    assert tape.gets("8", but(ACK, "150=4|39=4|14=41|151=0")) == ["CumQty is 41, but the fills add up to 40."]
