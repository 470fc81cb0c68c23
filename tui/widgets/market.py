"""What the exchange's staff see: instruments, users, orders and trades as tables, and a book as a ladder."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

from rich.text import Text

from protocols.message import to_decimal, to_text
from tui.theme import BAD, GOOD, ID, IN, MUTED, OUT, WARN, fitted, line
from tui.widgets.blotters import Column, price_text
from tui.widgets.rows import Rows

Record: TypeAlias = Mapping[str, Any]

_WORD_STYLES = {"halted": BAD, "suspended": BAD, "busted": BAD, "logged on": GOOD, "logged off": MUTED}


def instrument_state(row: Record) -> str:
    return "halted" if row["halted"] else str(row["phase"]).replace("_", " ")


def _user_state(row: Record) -> str:
    return "suspended" if row["suspended"] else "logged on" if row["logged_on"] else "logged off"


def _price(text: str) -> str:
    return price_text(to_decimal(text)) or "market"


_INSTRUMENT: Column[Record] = Column("Instrument", lambda row: row["instrument"], from_width=60)
_PRICE: Column[Record] = Column("Price", lambda row: row["price"] and _price(row["price"]), right=True)
COLUMNS: dict[str, list[Column[Record]]] = {
    "instruments": [
        Column("Id", lambda row: row["id"], style=ID),
        Column("Name", lambda row: row["name"], style=MUTED, from_width=40),
        Column("State", instrument_state),
    ],
    "users": [
        Column("Gateway", lambda row: row["gateway"]),
        Column("User", lambda row: row["name"], style=ID),
        Column("State", _user_state),
    ],
    "orders": [
        Column("Order", lambda row: row["id"], style=ID),
        Column("Client id", lambda row: row["client_id"], style=MUTED, from_width=90),
        _INSTRUMENT,
        Column("Side", lambda row: row["side"]),
        Column("Left", lambda row: row["leaves"], right=True),
        _PRICE,
        Column("Type", lambda row: "Quote" if row["quote"] else row["type"]),
        Column("User", lambda row: row["user"], style=MUTED, from_width=70),
    ],
    "trades": [
        Column("Trade", lambda row: row["id"], style=ID),
        _INSTRUMENT,
        Column("Qty", lambda row: row["quantity"], right=True),
        _PRICE,
        Column("Buyer", lambda row: row["buyer"], style=MUTED, from_width=70),
        Column("Seller", lambda row: row["seller"], style=MUTED, from_width=70),
        Column("State", lambda row: "busted" if row["busted"] else "traded"),
    ],
}


def _identity(row: Record | None) -> object:
    return row and (row.get("id"), row.get("gateway"), row.get("name"))


class Table(Rows):
    """One list of the simulator's `state`. The cursor stays on its row while others come and go."""

    has_heading = True

    def __init__(self, name: str, empty: str = "", *, to_newest: bool = False) -> None:
        """With `to_newest`, a new first row takes the cursor, until the reader chooses a later one."""
        super().__init__(name)
        self._to_newest = to_newest
        self.records: Sequence[Record] = ()
        self._columns, self.empty = COLUMNS[name], empty
        self._widths = [len(column.title) for column in self._columns]

    @property
    def chosen(self) -> Record | None:
        return self.records[self.cursor] if self.cursor >= 0 else None

    def show(self, records: Sequence[Record]) -> None:
        if records == self.records:
            return
        kept = None if self._to_newest and self.cursor == 0 else _identity(self.chosen)
        self.records = records
        self._widths = [
            max(width, *(len(to_text(column.value(row))) for row in records), 0)
            for width, column in zip(self._widths, self._columns, strict=True)
        ]
        self.count = len(records)
        self.point_at(next((place for place, row in enumerate(records) if _identity(row) == kept), 0))

    def heading(self, width: int) -> Text:
        return self._line([(column.title, f"bold {MUTED}") for column in self._columns], width)

    def row(self, index: int, width: int) -> Text:
        cells = [(to_text(column.value(self.records[index])), column.style) for column in self._columns]
        return self._line([(words, _WORD_STYLES.get(words, style)) for words, style in cells], width)

    def _line(self, cells: list[tuple[str, str]], width: int) -> Text:
        shown = (
            line((fitted(words, size, right=column.right), style))
            for (words, style), column, size in zip(cells, self._columns, self._widths, strict=True)
            if width >= column.from_width
        )
        text = Text("  " if width >= 60 else " ").join(shown)
        text.rstrip()
        return text


class Ladder(Rows):
    """Offers above bids, the highest price first. It keeps the spread in the middle until it is scrolled."""

    has_heading = True
    empty = "The book is empty."

    def __init__(self) -> None:
        super().__init__("ladder")
        self._rungs: list[tuple[str, Record | None, Record | None]] = []
        self._members: set[tuple[str, object]] = set()
        self._book: Record = {}
        self._spread, self._bid_width, self._price_width = 0, 0, len("Price")

    def show(self, book: Record, orders: Sequence[Record]) -> None:
        """`orders` are the members' own, whose prices are marked."""
        own = (order for order in orders if order["instrument"] in (book["name"], book["id"]))
        self._members = {(order["side"], to_decimal(order["price"])) for order in own}
        bids, offers = (
            {to_decimal(rung["price"]): rung for rung in book[side]} for side in ("bids", "offers")
        )
        prices = sorted((price for price in {*bids, *offers} if price is not None), reverse=True)
        unpriced = [None] if None in {*bids, *offers} else []
        self._rungs = [(_price(to_text(p)), bids.get(p), offers.get(p)) for p in [*unpriced, *prices]]
        self._spread = next((place for place, rung in enumerate(self._rungs) if rung[1]), len(self._rungs))
        self._bid_width = max((self._quantity(bid, "Buy").cell_len for bid in bids.values()), default=0)
        self._price_width = max([len("Price"), *(len(rung[0]) for rung in self._rungs)])
        if book["id"] != self._book.get("id"):
            self.cursor = -1
        self._book = book
        self.set_count(len(self._rungs))
        self.on_resize()

    def on_resize(self) -> None:
        if self.cursor < 0:
            self.place(self._spread - self.page // 2)

    def _scroll(self, top: int) -> None:
        self.cursor = max(self.cursor, min(self._spread, self.count - 1))
        super()._scroll(top)

    def heading(self, width: int) -> Text:
        return self._line(width, *(line((title, f"bold {MUTED}")) for title in ("Bid", "Price", "Offer")))

    def row(self, index: int, width: int) -> Text:
        price, bid, offer = self._rungs[index]
        return self._line(
            width, self._quantity(bid, "Buy"), line((price, "bold")), self._quantity(offer, "Sell")
        )

    def _quantity(self, rung: Record | None, side: str) -> Text:
        if rung is None:
            return Text()
        return line(
            ("•" if (side, to_decimal(rung["price"])) in self._members else "", WARN),
            (f"{rung['shown']:,}" if rung["shown"] else "", OUT if side == "Buy" else IN),
            (f"+{rung['hidden']:,}" if rung["hidden"] else "", MUTED),
        )

    def _line(self, width: int, bid: Text, price: Text, offer: Text) -> Text:
        bid.align("right", max(self._bid_width, (width - self._price_width - 2) // 2))
        price.align("right", self._price_width)
        return line(bid, " ", price, " ", offer)
