"""One row of the quote blotter for each instrument, kept from the private session and the feed together."""

from dataclasses import dataclass, field

from protocols.blotter.model import Blotter, QuoteRow, Sent, Status
from protocols.events import Event
from protocols.venues.euronext.collar import virtual_offer

NO_PROVIDER = "Halted, no provider"


@dataclass
class Listing:
    place: int
    """Its row's."""
    index: str = ""
    """The feed's number for the instrument."""
    period: str = ""
    """The side of a one-side period: `bid`, `offer` or nothing."""
    published: str = ""
    """The state by the feed. The two connections race, so once the feed has spoken it alone is believed."""
    inferred: str = ""
    """The state by the quote requests, for a tester with no feed."""
    awaited: bool = False
    """A request for execution has had no answer."""

    def note(self, row: QuoteRow) -> str:
        words = [self.published or self.inferred, f"{self.period} only" if self.period else ""]
        if self.period == "bid" and row.bid:
            words.append(f"collar {virtual_offer(row.bid)}")
        if self.awaited:
            words.append("execution requested")
        return " · ".join(filter(None, words))


@dataclass
class Board:
    by_symbol: dict[str, Listing] = field(default_factory=dict)
    by_index: dict[str, Listing] = field(default_factory=dict)
    """The feed knows an instrument only by a number, which the private session's answers give."""
    states: dict[str, str] = field(default_factory=dict)
    unanswered: dict[str, list[Sent]] = field(default_factory=dict)
    """The entries of each bulk quote that the venue has yet to acknowledge."""

    def listing(
        self, blotter: Blotter, event: Event, symbol: str, index: str = ""
    ) -> tuple[Listing, QuoteRow]:
        if symbol not in self.by_symbol:
            row = blotter.quotes.add(event, symbol)
            row.instrument, row.status = symbol, Status.EMPTY
            self.by_symbol[symbol] = Listing(row.place)
        listing = self.by_symbol[symbol]
        if index and index not in self.by_index:
            self.by_index[index], listing.index = listing, listing.index or index
            listing.published = self.states.get(index, "")
            if index in blotter.books:
                blotter.books[symbol] = blotter.books.pop(index)
        return listing, blotter.quotes[listing.place]


def board_of(blotter: Blotter) -> Board:
    return blotter.remembered(Board, Board)
