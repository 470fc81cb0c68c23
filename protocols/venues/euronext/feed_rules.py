"""What the public feed adds to the blotter: each instrument's state, and its best prices."""

from collections.abc import Hashable

from protocols.blotter.book import take_market_data
from protocols.blotter.model import Blotter
from protocols.blotter.rules import Rules
from protocols.events import Event
from protocols.message import Message
from protocols.role_view import RoleView
from protocols.venues.euronext.board import NO_PROVIDER, board_of

_STATES = {"euronext.call": "Call", "halted": "Halted", "not_tradable": "Closed"}


class FeedRules(Rules):
    def duplicate_key(self, message: Message) -> Hashable | None:
        return message.raw if "appl_seq_num" in self.roles.read(message).fields else None

    def apply(self, blotter: Blotter, event: Event, message: Message) -> None:
        view, board = self.roles.read(message), board_of(blotter)
        listing = board.by_index.get(view.instrument)
        row = blotter.quotes[listing.place] if listing else None
        if view.role == "top_of_book":
            fields = view.fields | ({"symbol": row.instrument} if row else {})
            take_market_data(blotter.books, RoleView(message, view.role, fields, view.names))
        elif view.role == "security_status":
            status = view.text("trading_status")
            no_provider = (status, view.text("euronext.halt_reason")) == ("halted", "no_provider")
            state = board.states[view.instrument] = (
                NO_PROVIDER if no_provider else _STATES.get(status, "Open")
            )
            if listing and row:
                listing.published = state
                row.note = listing.note(row)
                row.take(event, message, fields=False)
