"""A script's rows as the steps of cases: sends and expectations where they are spelt out, else by hand."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from checklists.cases.model import LOGGED_OFF, TRADING, Checklist
from checklists.composer.field_paths import Tree, beside_keys, literal, written
from checklists.composer.required_fields import NEW_ID, NOW, TIME_TYPES, RequiredFields
from checklists.judge.open_step import CONNECTION_AFTER
from checklists.script.cells import ANY_VALUE, Spelt, messages_in, without_secrets
from checklists.script.rows import ScriptCase, ScriptRow
from protocols.dictionary.dictionary import Dictionary
from protocols.dictionary.fallback import standard_field
from protocols.dictionary.model import Member

_SESSIONS_OWN_TAGS = frozenset({8, 9, 10, 34, 35, 49, 52, 56})
_FOLLOW_AN_ORDER = ("amend", "cancel", "status_request")
_ISSUED_ROLES = frozenset({"order_id", "exec_id", "exec_ref_id", "trade_id", "ref_seq_num"})
"""The counterparty makes these up, so a script can only give an example."""
_MEANS_THE_LAST_ORDER = re.compile(
    r"(?i)^(cancel|amend|replace|modify)\b|\b(the|that|this|same|previous) order"
)
_UNPRICED = ("market", "stop", "market_on_close", "market_to_limit", "pegged")


@dataclass
class _Order:
    name: str
    case: str
    """The last case that touched it."""


class StepWriter:
    """Give it the cases in order: a later one may cancel or amend an earlier one's order."""

    def __init__(self, base: Checklist, dictionary: Dictionary) -> None:
        self._base, self._dictionary = base, dictionary
        self._roles = dictionary.roles.field_roles
        self._orders: dict[str, _Order] = {}
        """By the ClOrdIDs that the script gives."""
        self._last: _Order | None = None
        self._count = 0
        self._case: Tree = {}

    def case(self, script_case: ScriptCase) -> Tree:
        self._case = {"id": script_case.id, "title": self._sentence(script_case.title)}
        self._case |= {"block": script_case.block} if script_case.block else {}
        self._case |= {"mandatory": "true"} if script_case.mandatory else {}
        steps: list[Tree] = []
        for row in script_case.rows:
            steps += self._steps(row)
        first = steps[0].get("session")
        if first and first["action"] == "logon":
            self._case["needs"] = {TRADING: LOGGED_OFF}
        return {**self._case, "steps": steps}

    def _steps(self, row: ScriptRow) -> list[Tree]:
        action, expected = self._sentence(row.action), self._sentence(row.expected)
        replies = [self._expectation(each) for each in messages_in(row.expected, self._dictionary, "venue")]
        expect = {"expect": replies[0] if len(replies) == 1 else replies} if replies else {}
        sent = messages_in(row.action, self._dictionary, "firm")
        steps = [self._action(each) for each in sent]
        if steps and all(steps):
            last_sent = sent[-1].message.name
            steps = [{"do": action, **step} for step in steps]
            if replies and (session := steps[-1].get("session")) and replies[-1]["message"] == last_sent:
                expect = {"expect": [*replies, {"line": CONNECTION_AFTER[session["action"]]}]}
            if expect or not expected:
                return [*steps[:-1], steps[-1] | expect]
            return [*steps, {"do": "Look at what came back.", "by_hand": expected}]
        if not action and expect:
            return [{"do": expected, **expect}]
        if self._last and _MEANS_THE_LAST_ORDER.search(action):
            self._order_meant({})  # so that the order is still there when the tester comes to it
        self._last = None  # the tester may enter an order that no step knows
        if not expect:
            return [{"do": action or "Look at what came back.", "by_hand": expected or "It is done."}]
        return [{"do": action, "by_hand": "It is done."}, {"do": expected, **expect}]

    def _sentence(self, cell: str) -> str:
        """On one line, with no password, and no braces that a step would take for an expression."""
        words = without_secrets(cell, self._dictionary).replace("\x01", "|").split()
        return " ".join(words).replace("{", "(").replace("}", ")")

    def _action(self, spelt: Spelt) -> Tree:
        """Empty if it cannot be sent without a person."""
        role = self._dictionary.roles.of(spelt.message)
        pairs = [(name, values[0]) for name, values in spelt.pairs if not self._is_automatic(name)]
        given = {self._roles.get(name, ""): value for name, value in pairs}
        if role in ("logon", "logout"):
            plain = {name: literal(value) for name, value in pairs if value != ANY_VALUE and role == "logon"}
            return {"session": {"action": role, **beside_keys(plain)}}
        send: Tree = {}
        order = self._order_meant(given) if role in _FOLLOW_AN_ORDER else None
        if order:
            send["for"] = order.name
        elif role in _FOLLOW_AN_ORDER and given.get("orig_cl_ord_id", ANY_VALUE) == ANY_VALUE:
            return {}
        elif role == "new_order":
            self._count += 1
            order = _Order(f"order{self._count}", self._case["id"])
            send["as"] = order.name
        if order and role != "status_request":
            self._last = self._orders[given.get("cl_ord_id", "")] = order
        fields = _grouped(iter(self._sent_values(pairs, follows="for" in send)), spelt.message.fields)
        template = self._template(spelt.message.name, role, for_order="for" in send)
        usual = self._base.templates[template].fields if template else {}
        required = RequiredFields(self._dictionary, self._base, for_order="for" in send)
        lacking = required.lacking(spelt.message.name, {*usual, *fields}, bare=True)
        # A guess at the counterparty's own field would win over the profile, which is where it belongs.
        fields |= {name: value for name, value in lacking.items() if not self._is_counterpartys_own(name)}
        if self._is_unpriced(given) and (price := self._dictionary.roles.field_for("price")):
            fields[price] = ""
        source = {"template": template} if template else {"message": spelt.message.name}
        return {"send": {**source, **send, **beside_keys(fields)}}

    def _is_counterpartys_own(self, name: str) -> bool:
        return self._dictionary.is_fix and not standard_field(str(self._dictionary.field(name).tag))

    def _is_automatic(self, name: str) -> bool:
        """The session fills these in. A password is the profile's, and never a file's."""
        spec = self._dictionary.field(name)
        return spec.tag in _SESSIONS_OWN_TAGS or spec.secret

    def _order_meant(self, given: dict[str, str]) -> _Order | None:
        """The order that a request names by the script's id for it, or else the last one."""
        script_id = given.get("orig_cl_ord_id") or given.get("cl_ord_id", "")
        unknown = given.get("orig_cl_ord_id", ANY_VALUE) != ANY_VALUE and len(self._orders.keys() - {""}) > 0
        order = (script_id not in ("", ANY_VALUE) and self._orders.get(script_id)) or (
            None if unknown else self._last
        )
        if order and order.case != self._case["id"]:
            if self._case.setdefault("continues", order.case) != order.case:
                return None
            order.case = self._case["id"]
        return order

    def _sent_values(self, pairs: Sequence[tuple[str, str]], *, follows: bool) -> Iterator[tuple[str, str]]:
        """Ids and times are made afresh, so that the case runs more than once."""
        for name, value in pairs:
            role = self._roles.get(name, "")
            if role == "cl_ord_id" or (follows and role in ("orig_cl_ord_id", "order_id")):
                yield from () if follows else [(name, NEW_ID)]
            elif role == "transact_time":
                yield name, NOW
            elif value != ANY_VALUE:
                yield name, written(self._dictionary, name, value)
            elif (spec := self._dictionary.field(name)).id or spec.type in TIME_TYPES:
                yield name, NEW_ID if spec.id else "$now(3600)"

    def _template(self, message: str, role: str, *, for_order: bool) -> str:
        """The base checklist's plainest template for the message, which knows what the venue always wants."""
        if for_order and role in ("amend", "cancel"):
            name = (self._base.amend if role == "amend" else self._base.cancel).get("order", "")
            return name if name and self._base.templates[name].message == message else ""
        plain = (
            name
            for name, send in self._base.templates.items()
            if (send.message, send.gateway) == (message, TRADING) and not send.must
            if for_order or "it." not in str(send.fields)
        )
        return next(plain, "")

    def _is_unpriced(self, given: dict[str, str]) -> bool:
        roles = self._dictionary.roles
        if "price" in given or "ord_type" not in given or not (name := roles.field_for("ord_type")):
            return False
        code = self._dictionary.field(name).wire_value(given["ord_type"])
        return any(code == roles.code_for("ord_type", kind) for kind in _UNPRICED)

    def _expectation(self, spelt: Spelt) -> Tree:
        fields: Tree = {}
        for name, values in spelt.pairs:
            spec, role = self._dictionary.field(name), self._roles.get(name, "")
            if self._is_automatic(name) or role in ("cl_ord_id", "orig_cl_ord_id"):
                continue  # the judge ties a reply to its request by itself
            if (
                ANY_VALUE in values
                or role in _ISSUED_ROLES
                or spec.type in TIME_TYPES
                or _counts(name, spelt)
            ):
                fields[name] = {"present": "true"}
            elif role == "text":
                fields[name] = {"contains": literal(values[0])}
            else:
                choices = [written(self._dictionary, name, value) for value in values]
                fields[name] = choices[0] if len(choices) == 1 else choices
        return {"message": spelt.message.name, **beside_keys(fields)}


def _counts(name: str, spelt: Spelt) -> bool:
    return any(member.name == name and member.members for member in spelt.message.fields)


def _grouped(pairs: Iterator[tuple[str, str]], members: Sequence[Member]) -> Tree:
    """Flat tags as fields with their repeating groups. An entry ends where one of its fields comes again."""
    fields: Tree = {}
    for name, value in pairs:
        path = _path_to(name, members)
        place: Any = fields
        for depth, group in enumerate(path[:-1], 2):
            entries = place.setdefault(group.name, [])
            if not entries or (depth == len(path) and name in entries[-1]):
                entries.append({})
            place = entries[-1]
        if not (path and path[-1].members):  # a group's count follows from its entries
            place[name] = value
    return fields


def _path_to(name: str, members: Sequence[Member], depth: int = 3) -> list[Member]:
    """The member of that name, after the groups that hold it."""
    if own := next((member for member in members if member.name == name), None):
        return [own]
    for member in members if depth else ():
        if inner := _path_to(name, member.members, depth - 1):
            return [member, *inner]
    return []
