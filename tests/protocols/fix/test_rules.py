from protocols.blotter.model import Blotter
from protocols.dialect import load_dialect
from protocols.events import MESSAGE, Event
from tests.support.traffic import fix

DIALECT = load_dialect("lse.fix")
ORDER = [fix("D", 1, "11=A|54=1|38=100|44=9"), fix("8", 1, "11=A|37=O|17=1|150=0|39=0|151=100", venue=True)]
FIRST_SENT = "43=Y|122=20240312-09:00:00.000"


def order_after(*raws):
    blotter = Blotter({"trading": DIALECT.rules})
    for number, raw in enumerate([*ORDER, *raws], 1):
        direction = "in" if b"49=FGW" in raw else "out"
        blotter.apply(Event(MESSAGE, 0, "trading", direction, DIALECT.codec.decode(raw), number=number))
    [order] = blotter.orders
    return order


def fill(number, left, marks="", at=0):
    return fix(
        "8", number, f"11=A|37=O|17=F{left}|150=F|39=1|32=10|31=9|151={left}|{marks}", venue=True, at=at
    )


def test_a_resent_fill_counts_but_does_not_undo_a_newer_one():
    order = order_after(fill(3, 80), fill(2, 90, FIRST_SENT, at=5))
    assert (order.filled, order.leaves) == (20, 80)


def test_a_resent_fill_is_the_newer_one_after_a_reset_of_the_numbers():
    order = order_after(fill(50, 90), fill(2, 80, "43=Y|122=20240312-09:00:04.000", at=5))
    assert (order.filled, order.leaves) == (20, 80)


def test_of_two_amendments_on_their_way_the_accepted_one_gives_the_terms():
    order = order_after(
        fix("G", 2, "11=B|41=A|37=O|38=200|44=8"),
        fix("G", 3, "11=C|41=A|37=O|38=300|44=7"),
        fix("8", 2, "11=B|41=A|37=O|17=2|150=5|39=0|151=200", venue=True),
        fix("9", 3, "11=C|41=A|37=O|39=0|434=2", venue=True),
    )
    assert (order.quantity, order.price) == (200, 8)


def test_a_bust_that_overtakes_its_fill_still_undoes_it():
    bust = fix("8", 3, "11=A|37=O|17=3|19=F90|150=H|39=0|151=90", venue=True)
    order = order_after(bust, fill(2, 90, FIRST_SENT, at=5))
    assert (order.filled, order.leaves) == (0, 90)
