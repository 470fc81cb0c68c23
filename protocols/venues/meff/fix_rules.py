"""HF MEFFGate: quotes that end with the connection, other traders' quotes, and block trades."""

from protocols.blotter.model import Blotter, Status
from protocols.blotter.rules import key
from protocols.checks.review import Review
from protocols.checks.terms import INSTRUMENT, check_flags, check_terms
from protocols.checks.trades import check_trade_report
from protocols.events import Event
from protocols.fix.rules import FixRules
from protocols.message import Message
from protocols.role_view import RoleView, label

_BLOCK_STATUSES = {
    "registered": Status.TRADED,
    "withdrawn": Status.CANCELLED,
    "lapsed": Status.EXPIRED,
    "declined": Status.REJECTED,
    "refused": Status.REJECTED,
}


class MeffFixRules(FixRules):
    lasting_terms = (*INSTRUMENT, "side", "order_qty", "quote_type")

    def find_ids(self, message: Message) -> set[tuple[str, str]]:
        found = super().find_ids(message)
        if self.roles.of(message) == "quote_response":
            view = self.roles.read(message)
            if "meff.stage" not in view.fields:  # in MEFF's own it may be an id of theirs
                found.add(("client", view.text("meff.quote_resp_id")))
        return found

    def request_id(self, view: RoleView) -> str:
        return view.text("meff.quote_resp_id") or super().request_id(view)

    def sent(self, blotter: Blotter, event: Event, view: RoleView) -> None:
        if view.role in ("logon", "logout"):
            # Quotes never outlive a connection, and only execution reports are sure to be sent again.
            for quote in blotter.quotes.live():
                quote.status, quote.note = Status.CANCELLED, "Cancelled on disconnect"
        else:
            super().sent(blotter, event, view)

    def quote_answered(self, blotter: Blotter, review: Review) -> None:
        """A privileged trader hears of others' quotes. Rows go by contract, so one would replace ours."""
        view = review.view
        if not any(
            party.text("meff.party_role") == "originating_trader"
            and view.text("meff.trader") not in ("", party.text("meff.party_id"))
            for party in view.group("meff.parties")
        ):
            super().quote_answered(blotter, review)

    def trade_report(self, blotter: Blotter, event: Event, view: RoleView) -> None:
        """A block trade has one row, through all its stages."""
        block_key = key("block", view.text("trade_id"))
        if block_key is None or self.refusal(view.message):
            return
        review = self.review(blotter, event, view)
        check_trade_report(review)
        if entered := blotter.requests.get(block_key):
            check_terms(review, entered, "the block trade was entered with")
            check_flags(review, entered, "the block trade was entered with")
        else:
            blotter.remember_request(block_key, self.sent_terms(event, view))
        block = blotter.trades.find(block_key) or blotter.trades.add(event, block_key)
        block.status = _BLOCK_STATUSES.get(view.text("meff.stage"), Status.SUSPENDED)
        block.note = f"Block trade: {self.dictionary.meaning(view.message, view.name('meff.stage'))}"
        block.trade_id, block.instrument = block_key[1], view.instrument
        block.quantity, block.price = view.quantity("last_qty") or 0, view.price("last_px")
        for side in view.group("sides"):
            if view.text("target_comp_id") in (
                party.text("meff.party_id") for party in side.group("meff.parties")
            ):
                block.side = label(side.text("side"))
        block.take(event, view.message)
