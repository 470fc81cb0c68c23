from decimal import Decimal

import pytest

from protocols.blotter.model import Status
from tests.support.blotting import FixTape

QUOTE = "117=Q|55=X|132=9|133=11|134=100|135=200"
HIT = "11=Q|37=B|55=X|54=1|150=F|39=1|38=100|32=40|31=9|14=40|151=60"
REPORT = "571=R|487=0|55=X|32=500|31=10|552=1|54=1|37=O"


@pytest.fixture
def tape():
    return FixTape("standard.fix50sp2")


@pytest.mark.parametrize("gateways", [("trading", "drop_copy"), ("drop_copy", "trading")])
def test_a_quotes_fill_and_its_drop_copy_name_one_order_whichever_comes_first(tape, gateways):
    tape.sends("S", QUOTE)
    tape.gets("AI", f"{QUOTE}|297=0")
    hit = "|".join(pair for pair in HIT.split("|") if pair[:3] not in ("17=", "37="))
    assert tape.gets("8", f"{hit}|17=F1|37=O1", gateways[0]) == []
    assert "OrderID is O2, but" in tape.gets("8", f"{hit}|17=F1|37=O2", gateways[1])[0]


def test_a_quote_is_shown_traded_and_cancelled(tape):
    tape.sends("S", QUOTE)
    tape.gets("AI", f"{QUOTE}|297=0")
    tape.gets("8", HIT)
    [quote] = tape.quotes
    assert (quote.status, quote.bid, quote.bid_size, quote.offer_size) == (Status.PART_FILLED, 9, 60, 200)
    tape.sends("Z", "117=C|298=4")
    tape.gets("AI", "117=C|297=4")
    assert (quote.status, len(tape.trades), len(tape.orders), tape.found) == (Status.CANCELLED, 1, 0, [])


def test_a_quote_that_is_never_acknowledged_is_live_once_it_trades(tape):
    tape.sends("S", QUOTE)
    assert tape.gets("8", HIT) == []
    assert tape.quotes[0].status is Status.PART_FILLED


def test_a_wrong_answer_to_a_quote(tape):
    tape.sends("S", QUOTE)
    assert tape.gets("AI", QUOTE.replace("133=11", "133=12") + "|297=0") == [
        "OfferPx is 12, but the quote was sent with 11."
    ]
    assert tape.gets("8", HIT.replace("31=9", "31=9.5")) == [
        "LastPx is 9.5, but the limit was to buy at 9 at most."
    ]


def test_a_mass_quote_is_taken_but_for_the_entries_that_are_refused(tape):
    tape.sends("i", "117=M|296=1|302=1|304=2|295=2|299=a|55=X|132=9|134=1|299=b|55=Y|132=8|134=1")
    tape.gets("b", "117=M|297=0|296=1|302=1|304=1|295=1|299=b|55=Y|368=1")
    assert [(row.instrument, row.status) for row in tape.quotes] == [
        ("X", Status.NEW),
        ("Y", Status.REJECTED),
    ]


def test_a_trade_report_is_checked_against_the_firms_and_makes_a_row(tape):
    tape.sends("AE", REPORT)
    assert tape.gets("AR", "571=R|939=0|55=X|32=50") == ["LastQty is 50, but the request was sent with 500."]
    tape.gets("AE", "571=V1|1003=T|" + REPORT.removeprefix("571=R|"))
    tape.gets("AE", "571=V2|572=V1|1003=T|487=1|55=X|32=500|31=10|552=1|54=1")
    assert [(row.trade_id, row.side, row.quantity, row.status) for row in tape.trades] == [
        ("T", "Buy", 500, Status.BUSTED)
    ]


def test_a_trade_report_of_a_fill_is_no_second_trade(tape):
    tape.sends("D", "11=A|55=X|54=1|38=500|40=1")
    tape.gets("8", "11=A|37=O|17=F1|55=X|54=1|150=F|39=2|32=500|31=10.5|14=500|151=0")
    assert tape.gets("AE", f"17=F1|{REPORT}", "drop_copy") == [
        "LastPx is 10, but the earlier report of the trade says 10.5."
    ]
    assert [trade.price for trade in tape.trades] == [Decimal("10.5")]


def test_a_trade_report_that_overtakes_its_fill_is_still_compared(tape):
    tape.sends("D", "11=A|55=X|54=1|38=500|40=1")
    tape.gets("AE", f"17=F1|{REPORT}", "drop_copy")
    assert tape.gets("8", "11=A|37=O|17=F1|55=X|54=1|150=F|39=1|32=400|31=10|14=400|151=100") == [
        "LastQty is 400, but an earlier copy of the fill says 500."
    ]


def test_on_lses_quotes_cumqty_is_always_zero():
    tape = FixTape("lse.fix")
    tape.sends("S", f"1166=Q|{QUOTE}")
    assert tape.gets("8", HIT.replace("14=40", "14=0")) == []
