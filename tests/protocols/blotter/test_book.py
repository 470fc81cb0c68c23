from decimal import Decimal

import pytest

from protocols.dialect import load_dialect
from tests.support.blotting import FixTape, Tape


def levels(book):
    return [[(str(level.price), level.size) for level in side] for side in (book.bids, book.offers)]


@pytest.fixture(params=["standard.fix42", "standard.fix44", "standard.fix50sp2"])
def tape(request):
    tape = FixTape(request.param)
    tape.gets("W", "55=X|268=3|269=0|270=9.9|271=5|269=0|270=9.8|271=7|269=1|270=10.1|271=0.5")
    return tape


def test_a_snapshot_replaces_the_book(tape):
    assert levels(tape.books["X"]) == [[("9.9", 5), ("9.8", 7)], [("10.1", Decimal("0.5"))]]
    tape.gets("W", "55=X|268=1|269=1|270=11|271=1")
    assert levels(tape.books["X"]) == [[], [("11", 1)]]


def test_a_snapshot_of_trades_alone_leaves_the_book(tape):
    tape.gets("W", "55=X|268=1|269=2|270=9.9|271=1")
    assert (len(tape.books["X"].bids), tape.books["X"].price) == (2, Decimal("9.9"))


def test_updates_by_price_and_by_position(tape):
    tape.gets("X", "268=2|279=1|269=0|55=X|270=9.80|271=8|279=0|269=1|270=10.2|271=3")
    tape.gets("X", "268=1|279=2|269=0|55=X|290=1")
    assert levels(tape.books["X"]) == [[("9.80", 8)], [("10.1", Decimal("0.5")), ("10.2", 3)]]


def test_updates_by_entry_id_need_name_neither_side_nor_instrument(tape):
    tape.gets("X", "268=2|279=0|269=0|278=a|55=Y|270=5|271=1|279=0|269=0|278=b|55=Y|270=5|271=2")
    assert tape.books["Y"].bids == [(5, 3, 2)]
    tape.gets("X", "268=2|279=2|278=a|279=1|278=b|271=9")
    assert tape.books["Y"].bids == [(5, 9, 1)]


def test_the_latest_price_is_the_last_trade_until_the_book_moves_away(tape):
    assert tape.books["X"].price == 10
    tape.gets("X", "268=1|279=0|269=2|55=X|270=10.1|271=1")
    assert tape.books["X"].price == Decimal("10.1")
    tape.gets("W", "55=X|268=2|269=0|270=20|271=1|269=1|270=22|271=1")
    assert tape.books["X"].price == 21


def test_a_binary_feed_by_order():
    tape = Tape(trading=load_dialect("lse.gtp"))
    for number in (1, 2):
        order = {"Instrument": 7, "OrderNumber": number, "Side": "Buy"}
        tape.put("in", "AddOrderIncremental", order | {"Price": 9, "Size": 10})
    tape.put("in", "OrderModify", order | {"NewPrice": 8, "NewQuantity": 4})
    tape.put("in", "OrderDelete", order | {"OrderNumber": 1})
    assert tape.books["7"].bids == [(8, 4, 1)]
