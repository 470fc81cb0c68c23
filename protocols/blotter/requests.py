"""Requests that have no row in a blotter, such as RFQs and mass cancels, kept for checking their replies."""

from collections.abc import Hashable
from typing import ClassVar

from protocols.blotter.model import Blotter, Sent
from protocols.blotter.rules import Rules, key
from protocols.checks.review import Review
from protocols.checks.terms import ECHOED, INSTRUMENT, check_flags, check_terms, what_was_sent
from protocols.events import Event
from protocols.role_view import NO_ID, RoleView

_OWN_IDS = (
    *("request_id", "cl_ord_id", "quote_msg_id", "quote_req_id"),
    *("trade_report_id", "firm_trade_id", "quote_id"),
)


class RequestRules(Rules):
    lasting_terms: ClassVar[tuple[str, ...]] = INSTRUMENT
    """The roles of what every message about one RFQ has alike, unless the firm revises it."""

    def review(self, blotter: Blotter, event: Event, view: RoleView) -> Review:
        return Review(blotter.findings, self.dictionary, event, view)

    def request_id(self, view: RoleView) -> str:
        """The id of a request, or of the request that a reply answers."""
        for role in _OWN_IDS:
            if role in view.fields and (text := view.text(role)) not in NO_ID:
                return text
        return ""

    def sent_terms(self, event: Event, view: RoleView) -> Sent:
        return what_was_sent(self.dictionary, event.number, view)

    def request_keys(self, view: RoleView) -> list[Hashable]:
        """What ties a reply to its request."""
        found: list[Hashable] = [own] if (own := self.request_id(view)) else []
        if view.text("quote_req_id") not in ("", own) and view.role != "quote":
            found.append(view.text("quote_req_id"))
        if view.role in ("trade_report", "trade_report_ack"):
            found += filter(None, [view.text("firm_trade_id"), key("trade", view.text("trade_id"))])
        return found or [value for kind, value in sorted(self.ids(view.message)) if kind == "client"]

    def other_request(self, blotter: Blotter, event: Event, view: RoleView) -> None:
        view = _with_its_instrument(view)
        request = self.sent_terms(event, view)
        for known_as in self.request_keys(view):
            if known_as == view.text("quote_req_id") and view.role != "quote_request":
                continue  # it names the RFQ that this answers
            blotter.remember_request(known_as, request)
        if rfq := blotter.requests.get(key("rfq", view.text("rfq_id"))):
            rfq.terms.update({role: request.terms[role] for role in rfq.terms.keys() & request.terms})

    def check_reply(self, blotter: Blotter, event: Event, view: RoleView) -> None:
        """The first reply repeats all the request's terms. Later ones may tell of how some have changed."""
        view = _with_its_instrument(view)
        review, request = self.review(blotter, event, view), None
        for known_as in self.request_keys(view) if blotter.requests else ():
            if request := blotter.requests.get(known_as):
                check_terms(review, request, "the request was sent with", ["orig_cl_ord_id"])
                # Where the request has no role, its instrument may be only a filter.
                roles = ECHOED if request.role else [role for role in ECHOED if role not in INSTRUMENT]
                check_terms(review, request, "the request was sent with", roles)
                if request.role == "trade_report" and view.text("trade_id"):
                    request.terms.setdefault("trade_id", view.text("trade_id"))
                    check_terms(review, request, "the trade's id is", ["trade_id"])
                check_flags(review, request, "the request was sent with")
                blotter.requests[known_as] = (
                    request if request.role == "trade_report" else self._lasting(request)
                )
                break
        if rfq_key := key("rfq", view.text("rfq_id")):
            stated = self._lasting(self.sent_terms(event, view))
            if rfq := blotter.requests.get(rfq_key):
                if request is None and "order_qty" in stated.terms and rfq.role != "quote_request":
                    rfq.terms["order_qty"] = stated.terms["order_qty"]  # another firm may revise its own
                check_terms(review, rfq, "the request for quote has")
            elif request and request.role == "quote_request":
                blotter.remember_request(
                    rfq_key, request._replace(terms=stated.terms | self._lasting(request).terms)
                )
            else:
                blotter.remember_request(rfq_key, stated)

    def _lasting(self, request: Sent) -> Sent:
        terms = {role: request.terms[role] for role in self.lasting_terms if role in request.terms}
        return request._replace(terms=terms, flags={})


def _with_its_instrument(view: RoleView) -> RoleView:
    """An RFQ has its terms in a group, nearly always of one entry."""
    entries = view.group("instruments")
    return entries[0].within(view) if len(entries) == 1 else view
