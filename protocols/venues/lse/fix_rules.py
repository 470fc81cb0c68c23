"""LSE's quotes on FIX: a trader group has one of each type in an instrument, and one for each RFQ."""

from collections.abc import Hashable

from protocols.blotter.model import Blotter, QuoteRow, Status
from protocols.checks.review import Review
from protocols.events import Event
from protocols.fix.rules import FixRules
from protocols.message import Message
from protocols.role_view import RoleView

_QUOTE_TYPES = {"tradeable": "Executable", "lse.rfq": "RFQ"}


class LseFixRules(FixRules):
    def find_ids(self, message: Message) -> set[tuple[str, str]]:
        found = super().find_ids(message)
        if self.roles.of(message) == "mass_quote_ack":  # it returns our QuoteMsgID as its QuoteID
            found.add(("client", self.roles.read(message).text("quote_msg_id")))
        return found

    def review(self, blotter: Blotter, event: Event, view: RoleView) -> Review:
        """On the reports of a quote or an RFQ, CumQty is always 0 (MIT202)."""
        review = super().review(blotter, event, view)
        if review.cum == 0 and (
            "rfq_id" in view.fields or (blotter.quotes and self.quote_named(blotter, view))
        ):
            review.cum = None
        return review

    def slot(self, view: RoleView) -> Hashable:
        if request := view.text("rfq_id"):
            return ("rfq", request)
        return (view.instrument, _QUOTE_TYPES.get(view.text("quote_type"), "Firm"))

    def quote_added(self, quote: QuoteRow, view: RoleView) -> None:
        request = view.text("rfq_id")
        quote.note = f"{_QUOTE_TYPES.get(view.text('quote_type'), 'Firm')} {request}".strip()
        quote.kind = "rfq_quote" if request else "quote"

    def received(self, blotter: Blotter, event: Event, view: RoleView) -> None:
        if view.role == "quote_response" and (quote := blotter.quotes.find(self.slot(view))):
            quote.status = Status.EXPIRED if quote.live else quote.status
            quote.take(event, view.message, fields=False)
        super().received(blotter, event, view)
