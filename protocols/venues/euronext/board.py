"""One row of the quote blotter for each instrument, kept from the private session and the feed together."""

from dataclasses import dataclass

from protocols.blotter.model import Blotter, QuoteRow, Status
from protocols.events import Event
from protocols.message import Message
from protocols.venues.euronext.collar import virtual_offer

NO_PROVIDER = "Halted, no provider"
_STATES = {"Auction": "Call", "Halted": "Halted", "Closed": "Closed"}


@dataclass
class Listing:
    row: QuoteRow
    period: str = ""
    """`Bid`, `Offer` or nothing."""
    published: str = ""
    """The state by the feed. The two lines race, so once the feed has spoken it alone is believed."""
    inferred: str = ""
    """The state by the quote requests, for a tester with no feed."""
    awaited: bool = False
    """A request for execution has had no answer."""

    def show(self) -> None:
        words = [self.published or self.inferred, f"{self.period.lower()} only" if self.period else ""]
        if self.period == "Bid" and self.row.bid:
            words.append(f"collar {virtual_offer(self.row.bid)}")
        if self.awaited:
            words.append("execution requested")
        row = self.row
        row.note = " · ".join(filter(None, words))
        terms = {"BidPx": row.bid, "BidSize": row.bid_size, "OfferPx": row.offer, "OfferSize": row.offer_size}
        row.fields = {"Symbol": row.instrument, **{name: value or "" for name, value in terms.items()}}


class Board:
    def __init__(self, blotter: Blotter) -> None:
        self._blotter = blotter
        self._by_symbol: dict[str, Listing] = {}
        self._by_index: dict[str, Listing] = {}
        self._states: dict[str, str] = {}
        self.unanswered: dict[str, list[Message]] = {}
        """The entries of each bulk quote that the venue has yet to acknowledge."""

    def listing(self, event: Event, about: Message) -> Listing:
        """`about` is a message or group entry with a Symbol, and perhaps the feed's number for it."""
        symbol, index = about.text("Symbol"), about.text("SecurityID")
        if symbol not in self._by_symbol:
            row = self._blotter.quotes.add(event, symbol)
            row.instrument, row.status = symbol, Status.EMPTY
            self._by_symbol[symbol] = Listing(row)
        listing = self._by_symbol[symbol]
        if index:
            self._by_index[index] = listing
            listing.published = self._states.get(index, "")
        return listing

    def state_published(self, event: Event, message: Message, state: str, reason: str) -> None:
        index = message.text("SymbolIndex")
        no_provider = (state, reason) == ("Halted", "NoProvider")
        self._states[index] = NO_PROVIDER if no_provider else _STATES.get(state, "Open")
        if listing := self._by_index.get(index):
            listing.published = self._states[index]
            listing.row.take(event, message, fields=False)
            listing.show()


def board_of(blotter: Blotter) -> Board:
    return blotter.remembered(Board, lambda: Board(blotter))
