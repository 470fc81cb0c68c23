"""A reply describes what was sent: the instrument, side, quantity, prices and flags that it repeats."""

from collections.abc import Collection, Mapping
from typing import Any

from protocols.blotter.model import Sent
from protocols.checks.review import Kind, Review
from protocols.dictionary.dictionary import Dictionary
from protocols.message import Fields, to_decimal, to_text
from protocols.role_view import RoleView

_UNSET_IF_ZERO = frozenset(
    {"price", "stop_px", "min_qty", "expire_time", "bid_px", "offer_px", "security_id"}
    | {"order_capacity", "account_type"}
)
"""A fixed layout has no other way to leave these out, and many FIX engines do the same."""
_NUMBERS = frozenset(
    {
        "order_qty",
        "price",
        "stop_px",
        "min_qty",
        "display_qty",
        "last_qty",
        "last_px",
        "cum_qty",
        "leaves_qty",
    }
    | {"bid_px", "bid_size", "offer_px", "offer_size", "avg_px"}
)
INSTRUMENT = ("symbol", "security_id", "security_id_source")
IDENTITY = (*INSTRUMENT, "side")
"""The terms that no amendment changes."""
PORTABLE = (*IDENTITY, "order_qty", "price", "order_capacity", "account_type")
"""The terms that read the same in every protocol of a venue."""
_DEFAULTED = ("ord_type", "time_in_force", "account", "order_capacity", "account_type", "display_method")
ORDER_TERMS = tuple(
    dict.fromkeys([*PORTABLE, *_DEFAULTED, "stop_px", "expire_time", "expire_date", "min_qty", "exec_inst"])
)
ECHOED = (
    *ORDER_TERMS,
    *("bid_px", "bid_size", "offer_px", "offer_size", "quote_type", "quote_cancel_type", "mass_cancel_type"),
    *("last_qty", "last_px"),
)
_SECONDS = len("YYYYMMDD-HH:MM:SS")


def what_was_sent(dictionary: Dictionary, event: int, view: RoleView) -> Sent:
    terms = {
        role: value
        for role, value in view.fields.items()
        if type(value) is not list and not (role in _UNSET_IF_ZERO and to_decimal(value) == 0)
    }
    echoed = dictionary.roles.echoed
    flags = {name: value for name, value in view.message.fields.items() if name in echoed and value != ""}
    return Sent(event, view.role, terms, flags, dictionary.title)


def learn_defaults(review: Review, sent: Sent, but: Collection[str] = ()) -> list[str]:
    """Add to `sent` what the firm left out and the venue states, which it must then keep to."""
    if sent.dictionary != review.dictionary.title:
        return []
    fields, echoed = review.view.fields, review.dictionary.roles.echoed
    terms = {
        role: fields[role]
        for role in _DEFAULTED
        if role not in sent.terms and fields.get(role) and role not in but
    }
    flags = {
        name: value
        for name, value in review.view.message.fields.items()
        if name in echoed
        and name not in sent.flags
        and value != ""
        and (value != 0 or review.dictionary.field(name).codes)
        and type(value) is not list
    }
    sent.terms.update(terms)
    sent.flags.update(flags)
    return [*terms, *flags]


def same(role: str, sent: Any, came: Any) -> bool:
    if sent == came:
        return True
    if role in _NUMBERS:
        return to_decimal(sent) == to_decimal(came)
    if role == "exec_inst":  # a venue may add instructions of its own
        return {*to_text(sent).split()} <= {*to_text(came).split()}
    if role == "expire_time":
        return to_text(sent)[:_SECONDS] == to_text(came)[:_SECONDS]
    return to_text(sent) == to_text(came)


def changed(terms: Mapping[str, Any], view: RoleView, roles: Collection[str] = ECHOED) -> list[str]:
    """The roles of the terms that a reply states otherwise."""
    came = view.fields
    found = [
        role
        for role in roles
        if role in terms
        and role in came
        and terms[role] != came[role]
        and not same(role, terms[role], came[role])
        and not (role in _UNSET_IF_ZERO and to_decimal(came[role]) == 0)
    ]
    if "security_id" in found and "security_id_source" in found:
        # The venue names the instrument by a code of its own, which cannot be compared with ours.
        return [role for role in found if not role.startswith("security_id")]
    return [role for role in found if role != "symbol" or "[N/A]" not in (terms[role], came[role])]


def check_terms(review: Review, sent: Sent, what: str, roles: Collection[str] = ECHOED) -> None:
    """`what` is how the request is spoken of, such as "the order was sent with"."""
    if sent.dictionary != review.dictionary.title:
        roles = [
            role for role in roles if role in PORTABLE or role.endswith("_id") or role.startswith("last_")
        ]
    for role in changed(sent.terms, review.view, roles):
        review.wrong(Kind.TERMS, role, f"{what} {review.shown(role, sent.terms[role])}", sent.event)


def check_flags(review: Review, sent: Sent, what: str, but: Collection[str] = ()) -> None:
    if sent.flags and sent.dictionary == review.dictionary.title:
        flags = {name: value for name, value in sent.flags.items() if name not in but}
        _check_fields(review, flags, review.view.message.fields, sent.event, what)


def _check_fields(review: Review, sent: Fields, came: Fields, event: int, what: str) -> None:
    dictionary = review.dictionary
    for name, value in sent.items():
        echo = came.get(name, "")
        if echo in (value, "") or (
            echo == 0 and not dictionary.field(name).codes
        ):  # a binary field left blank
            continue
        if isinstance(value, list) and isinstance(echo, list):
            if key := dictionary.roles.echoed.get(name):
                _check_entries(review, key, value, echo, event, what)
        elif not (isinstance(value, list) or isinstance(echo, list) or dictionary.same(name, echo, value)):
            stated, because = f"{name} is {dictionary.shown(name, echo)}", dictionary.shown(name, value)
            review.wrong_field(Kind.TERMS, name, stated, f"{what} {because}", (event,), contradiction=True)


def _check_entries(
    review: Review, key: str, sent: list[Fields], came: list[Fields], event: int, what: str
) -> None:
    """Entries are paired by one field, such as PartyRole. A venue may add entries and leave some out."""
    for entry in sent:
        ours = [other for other in sent if other.get(key) == entry.get(key)]
        theirs = [other for other in came if other.get(key) == entry.get(key)]
        if len(ours) == len(theirs) == 1:
            _check_fields(review, entry, theirs[0], event, what)


def may_change(review: Review, terms: Mapping[str, Any], exec_type: str) -> tuple[set[str], set[str]]:
    """The roles that the dialect lets the venue restate in this report, and those that it works out."""
    report = review.view.fields
    if report.get("exec_type") != exec_type:
        report = {**report, "exec_type": exec_type}
    restated: set[str] = set()
    computed: set[str] = set()
    for rule in review.dictionary.roles.may_change:
        if _holds(rule.order, terms) and _holds(rule.report, report):
            (restated if rule.report else computed).update(rule.fields)
    if exec_type in ("trade_cancel", "trade_correct") and "order_qty" in restated:
        # A bust may take its quantity off the order, but adds none.
        was, now = to_decimal(terms.get("order_qty")), review.view.quantity("order_qty")
        if was is not None and now is not None and now > was:
            restated.remove("order_qty")
    return restated, computed


def _holds(conditions: Mapping[str, list[str]], values: Mapping[str, Any]) -> bool:
    for role, allowed in conditions.items():
        if role not in values or not (to_text(values[role]) in allowed or "any" in allowed):
            return False
    return True
