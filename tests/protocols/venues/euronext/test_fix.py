from decimal import Decimal

import pytest

from protocols.blotter.model import Blotter, Status
from protocols.dialect import load_dialect
from protocols.events import MESSAGE, Event
from protocols.fix.codec import wrap
from protocols.venues.euronext.collar import virtual_offer

FIX, FEED = load_dialect("euronext.fix"), load_dialect("euronext.feed")


class Desk:
    def __init__(self):
        self.blotter = Blotter({"trading": FIX.rules, "feed": FEED.rules})

    def wire(self, direction, text):
        message = FIX.codec.decode(wrap("FIX.4.2", text.replace("|", "\x01").encode()))
        self.blotter.apply(Event(MESSAGE, 0, "trading", direction, message))

    def publish(self, **fields):
        message = FEED.codec.decode(FEED.codec.encode("InstrumentStateChange", fields))
        self.blotter.apply(Event(MESSAGE, 0, "feed", "in", message))

    def row(self, symbol):
        row = self.blotter.quotes.find(symbol)
        return f"{row.status}: {row.bid_size}@{row.bid} / {row.offer_size}@{row.offer} {row.note}".strip()


@pytest.fixture
def quoted():
    desk = Desk()
    desk.wire(
        "out", "35=UB|117=Q1|295=2|55=W1|132=0.74|134=10|133=0.76|135=20|55=W2|132=2|134=5|133=3|135=5|"
    )
    desk.wire("in", "35=UJ|117=Q1|297=0|295=1|55=W1|48=1001|9934=0|9935=0|")
    return desk


def test_each_band_of_the_collar_includes_its_lower_edge():
    bids = ["0.09", "0.10", "0.20", "0.74", "0.75", "1.25", "2", "5", "10", "50", "100"]
    offers = ["0.11", "0.14", "0.26", "0.80", "0.83", "1.35", "2.14", "5.30", "11.50", "53.00", "105.00"]
    assert [str(virtual_offer(Decimal(bid))) for bid in bids] == offers


@pytest.mark.parametrize("dialect", [FIX, FEED], ids=["fix", "feed"])
def test_everything_has_a_line_of_help(dialect):
    fields = dialect.dictionary.fields.values()
    assert all(spec.help for spec in (*fields, *dialect.dictionary.messages.values()))
    assert all(code.help for spec in fields for code in spec.codes.values())


def test_the_seven_provider_messages_are_marked_provisional():
    provisional = {spec.type for spec in FIX.dictionary.messages.values() if spec.source == "provisional"}
    assert provisional == {"UB", "UJ", "UL", "UM", "UO", "UP", "UN"}


def test_a_refused_side_keeps_its_old_price_while_the_rest_changes(quoted):
    quoted.wire("out", "35=UB|117=Q2|295=2|55=W1|134=99|133=0.77|135=20|55=W2|")
    assert quoted.row("W1") == "New: 10@0.74 / 20@0.76 Quoted"
    quoted.wire("in", "35=UJ|117=Q2|297=5|295=1|55=W1|9934=2|9935=0|")
    assert quoted.row("W1") == "New: 10@0.74 / 20@0.77 Quoted"
    assert quoted.blotter.quotes.find("W2").status is Status.CANCELLED


def test_a_fill_counts_once_and_a_quote_request_shows_the_halt_without_a_feed(quoted):
    quoted.wire("in", "35=UM|55=W1|")
    assert quoted.row("W1").endswith("execution requested")
    for _ in range(2):
        quoted.wire("in", "35=8|37=7|11=Q1|17=E1|20=0|150=2|39=2|55=W1|54=2|32=20|31=0.76|151=0|")
    quoted.wire("in", "35=UL|55=W1|9939=X|")
    assert quoted.row("W1") == "Part filled: 10@0.74 / 0@None Halted, no provider"
    assert ([trade.quantity for trade in quoted.blotter.trades], list(quoted.blotter.orders)) == ([20], [])


def test_the_row_shows_the_period_its_collar_and_the_feeds_state():
    desk = Desk()
    desk.publish(SymbolIndex=1001, SourceSeqNum=1, InstrumentState="H", HaltReason="R")
    desk.wire("in", "35=UN|55=W1|48=1001|10077=Y|10076=A|")
    assert desk.row("W1") == "No quote: 0@None / 0@None Halted, no provider · bid only"
    desk.wire("out", "35=UB|117=Q1|295=1|55=W1|132=0.74|134=10|")
    desk.wire("in", "35=UJ|117=Q1|297=0|")
    desk.publish(SymbolIndex=1001, SourceSeqNum=2, ActionAffectingState="O")
    desk.publish(SymbolIndex=1002, SourceSeqNum=3, InstrumentState="H")
    assert desk.row("W1") == "New: 10@0.74 / 0@None Open · bid only · collar 0.80"
    desk.wire("in", "35=UN|55=W1|10077=Z|")
    assert desk.row("W1").endswith("Open")
