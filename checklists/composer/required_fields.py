"""Plausible values for the fields that a dictionary requires, found by role and type, never by name."""

from collections.abc import Collection, Sequence

from checklists.cases.model import Checklist
from checklists.composer.field_paths import Tree, written
from protocols.dictionary.dictionary import Dictionary
from protocols.dictionary.model import FieldSpec, Member

NEW_ID, NEW_NUMBER, NOW = "$new_id()", "$new_number()", "$now()"
TIME_TYPES = ("time", "time_s", "epoch_s", "epoch_ns")

_OWN_IDS = frozenset(
    {"cl_ord_id", "quote_id", "quote_req_id", "quote_entry_id", "md_req_id", "test_req_id", "cross_id"}
    | {"mass_status_req_id", "trade_report_id", "trade_request_id"}
)
_USUAL_CODES = {"side": "buy", "ord_type": "limit", "time_in_force": "day"}
_OF_THE_ORDER = {"orig_cl_ord_id": "cl_ord_id", "order_id": "order_id"}
_TERMS = ("symbol", "security_id", "side", "order_qty", "ord_type", "price")
_MEANT_BY_ROLE = {
    "new_order": ("symbol", "order_qty", "price"),
    "amend": ("orig_cl_ord_id", "symbol", "order_qty", "price"),
    "cancel": ("orig_cl_ord_id", "symbol"),
    "status_request": ("cl_ord_id", "symbol"),
    "quote": ("symbol", "bid_px", "bid_size", "offer_px", "offer_size"),
}
"""FIX requires these only on a condition, such as a price on a limit order."""
_MAX_DEPTH = 4


class RequiredFields:
    """It gives values as a case writes them. With `for_order`, they may read that order as `it`."""

    def __init__(self, dictionary: Dictionary, checklist: Checklist, *, for_order: bool = False) -> None:
        self._dictionary, self._for_order = dictionary, for_order
        main = next(iter(checklist.instruments), "")
        size = "$lot" if "lot" in checklist.values else "100"
        self._by_role = dict.fromkeys(("order_qty", "bid_size", "offer_size"), size)
        if main:
            self._by_role |= dict.fromkeys(("symbol", "security_id"), f"${main}.id")
        if main and {"reference", "tick"} <= checklist.instrument_fields.keys():
            bid, offer = (f"${main}.reference {sign} 10 * {main}.tick" for sign in "-+")
            self._by_role |= {"price": bid, "bid_px": bid, "offer_px": offer}

    def lacking(self, message: str, given: Collection[str], *, bare: bool = False) -> Tree:
        """What to add to `given`. A `bare` message, from no template, also gets the usual terms."""
        spec = self._dictionary.message(message)
        role = self._dictionary.roles.of(spec)
        meant = _MEANT_BY_ROLE.get(role, ()) if bare else ()
        return self._fill([each for each in spec.fields if each.name not in given], role, meant, 0)

    def _fill(self, members: Sequence[Member], message_role: str, meant: Sequence[str], depth: int) -> Tree:
        roles, fields = self._dictionary.roles.field_roles, Tree()
        for place, member in enumerate(members):
            # A group's entry cannot do without its first field, which marks where it starts.
            if not (member.required or roles.get(member.name) in meant or (depth and not place)):
                continue
            spec = self._dictionary.field(member.name)
            if (inner := member.members or spec.group) and depth < _MAX_DEPTH:
                entry = self._fill(inner, message_role, (), depth + 1)
                fields |= {member.name: [entry]} if entry else {}
            elif value := self._value(spec, roles.get(member.name, ""), message_role):
                fields[member.name] = value
        return fields

    def _value(self, spec: FieldSpec, role: str, message_role: str) -> str:
        roles = self._dictionary.roles
        asks_by_own_id = role == "cl_ord_id" and message_role == "status_request"
        if self._for_order and message_role in ("amend", "cancel", "status_request"):
            source = role if role in _TERMS or asks_by_own_id else _OF_THE_ORDER.get(role, "")
            if source and (name := roles.field_for(source)):
                return f"$it.get('{name}')"
        if role in _OWN_IDS and not asks_by_own_id:
            return NEW_NUMBER if spec.numeric else NEW_ID
        if role in self._by_role:
            return self._by_role[role]
        if spec.type in TIME_TYPES or spec.type == "date":
            return NOW
        usual = roles.code_for(role, _USUAL_CODES[role]) if role in _USUAL_CODES else None
        return written(self._dictionary, spec.name, usual or next(iter(spec.codes), None))
