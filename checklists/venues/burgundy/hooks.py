"""Functions for Burgundy's cases, which read the client's order books and subscriptions.

The load test's functions and actions are in `load`.
"""

from decimal import Decimal

from checklists.cases.values import Values
from checklists.judge.namespace import Namespace
from checklists.venues.burgundy.load import announce_load, load_figures, load_held, send_load, sends_load
from protocols.errors import BadInputError
from protocols.events import ConnectionEvent
from protocols.message import to_text
from protocols.venues.burgundy.view import MarketView, Topic

FORMER_NAMES = ("burgundy.plugin",)
"""What users' checklists may give as their `plugin` for this module."""


def book_state(namespace: Namespace, book: Values) -> str:
    return MarketView.of(namespace.blotter).states.get(to_text(book.id), "")


def on_show(namespace: Namespace, book: Values) -> list[tuple[str, int, Decimal]]:
    """The public orders, as side, quantity and price: bids first, and the lowest price first."""
    public = namespace.blotter.books.get(to_text(book.id))
    entries = public.entries.values() if public else ()
    shown = (("Buy" if e.side == "bid" else "Sell", int(e.size), e.price or Decimal(0)) for e in entries)
    return sorted(shown, key=lambda order: (order[0], order[2]))


def quoted(namespace: Namespace, book: Values) -> list[tuple[Decimal | None, Decimal | None]]:
    """The firm's bid and offer on each level, the best first."""
    rows = (row for row in namespace.blotter.quotes if row.live and row.instrument == to_text(book.id))
    return [(row.bid, row.offer) for row in sorted(rows, key=lambda row: row.note)]


def live_orders(namespace: Namespace, book: Values) -> int:
    return sum(row.live and row.instrument == to_text(book.id) for row in namespace.blotter.orders)


def handle(namespace: Namespace, flow: str) -> int:
    """The handle of the subscription that takes a flow for every order book."""
    for number, topic in MarketView.of(namespace.blotter).subscriptions.items():
        if topic == Topic(flow, ""):
            return number
    raise BadInputError(f"there is no subscription to {flow}")


def unbroken_to(namespace: Namespace, flow: str) -> int:
    """The last sequence number of a member's flow that came before its first gap."""
    return MarketView.of(namespace.blotter).unbroken.get(Topic(flow, ""), 0)


def moved_site(namespace: Namespace) -> bool:
    """The last connection was opened after the one before had closed, and to another address."""
    changes = [
        e for e in namespace.events if isinstance(e, ConnectionEvent) and e.state in ("connected", "closed")
    ][-2:]
    if [change.state for change in changes] != ["closed", "connected"]:
        return False
    before, after = (change.address for change in changes)
    return not before or before != after  # a log may not name the addresses


FUNCTIONS = {
    function.__name__: function
    for function in (
        book_state,
        on_show,
        quoted,
        live_orders,
        handle,
        unbroken_to,
        moved_site,
        sends_load,
        load_held,
        load_figures,
    )
}
ACTIONS = {action.__name__: action for action in (announce_load, send_load)}
NEEDS = {"send_load": "$load1"}
