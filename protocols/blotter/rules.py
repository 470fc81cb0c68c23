"""What a protocol's messages mean: which request they concern, whether they say no, and what they change.

`Rules` knows a message's ids and refusals, and fills the public books. `OrderRules` adds orders and trades,
and `QuoteRules` quotes. All three read by role, so a venue's own subclass holds only where it differs.
"""

from collections.abc import Callable, Generator, Hashable, Iterable, Mapping
from functools import lru_cache
from typing import Any, ClassVar, NamedTuple, TypeAlias

from protocols.blotter.book import MARKET_DATA, take_market_data
from protocols.blotter.model import Blotter
from protocols.dictionary.dictionary import Dictionary
from protocols.dictionary.model import Member
from protocols.events import Event
from protocols.message import Fields, Ids, Message, to_text, walk
from protocols.role_view import NO_ID, Quantity, to_quantity

__all__ = ["NO_ID", "Request", "Requests", "Rules", "key"]

_ID_KINDS = {
    **dict.fromkeys(("cl_ord_id", "orig_cl_ord_id", "business_reject_ref_id"), "client"),
    **dict.fromkeys(("quote_id", "quote_msg_id", "trade_report_id"), "client"),
    **dict.fromkeys(("quote_req_id", "md_req_id", "mass_status_req_id", "trade_request_id"), "request"),
    **dict.fromkeys(("cross_id", "orig_cross_id"), "cross"),
    "order_id": "order",
    "test_req_id": "test",
}
"""By role, for a dictionary that does not say which fields are ids."""


def key(kind: str, value: str) -> tuple[str, str] | None:
    """What a row is found by; None for an id that is left blank."""
    return None if value in NO_ID else (kind, value)


class Request(NamedTuple):
    message: str
    fields: Mapping[str, Any]
    ended_by: Callable[[Message], bool]
    """Whether a message from the venue is the last of the answer."""
    protocol: str = ""
    """That of the gateway to ask, if it is another one."""


Requests: TypeAlias = Generator[Request, list[Message], None]
"""Each request is answered with what the venue sent, up to the message that ended it."""


class Rules:
    """Rules keep no state. The blotter has it all."""

    stream: ClassVar[str] = ""
    """Gateways that can repeat each other's messages share a word here."""

    def __init__(self, dictionary: Dictionary) -> None:
        self.dictionary, self.roles = dictionary, dictionary.roles
        # A judge asks this of every message, and the field is nearly always a code.
        self._is_among = lru_cache(maxsize=256)(
            lambda name, found, values: any(dictionary.same(name, found, value) for value in values)
        )
        self.id_kinds = {name: spec.id for name, spec in dictionary.fields.items() if spec.id} or {
            name: _ID_KINDS[role] for name, role in self.roles.field_roles.items() if role in _ID_KINDS
        }
        self._id_places: dict[str, list[str]] = {}
        """By `Message.shape`, or else by name: the fields that are ids, and the groups that hold any."""

    def ids(self, message: Message) -> Ids:
        if message.ids is None:
            message.ids = frozenset(self.find_ids(message))
        return message.ids

    def find_ids(self, message: Message) -> set[tuple[str, str]]:
        places = self._id_places.get(like := message.shape or message.name)
        if places is None:
            spec = self.dictionary.messages.get(message.name)
            members = [*self.dictionary.header, *(spec.fields if spec else ())]
            names = (*self.id_kinds, *(member.name for member in members if self._has_ids(member)))
            places = self._id_places[like] = [
                name for name in names if name in message.fields or not message.shape
            ]
        return self._ids_in(message.fields, places)

    def _has_ids(self, group: Member) -> bool:
        return any(each.name in self.id_kinds or self._has_ids(each) for each in group.members)

    def _ids_in(self, fields: Fields, names: Iterable[str]) -> set[tuple[str, str]]:
        kinds, found = self.id_kinds, set()
        for name in names:
            if name not in fields:
                continue
            value = fields[name]
            if type(value) is list:
                for entry in value:
                    found |= self._ids_in(entry, entry)
            elif name in kinds and (text := value if type(value) is str else to_text(value)) not in NO_ID:
                found.add((kinds[name], text))
        return found

    def refusal(self, message: Message) -> str | None:
        """Why the venue said no, if this message says so."""
        spec = self.dictionary.messages.get(message.name)
        refusal = spec.refusal if spec else None
        if refusal is None or not self._holds(refusal.when, message):
            return None
        if refusal.unless and self._holds(refusal.unless, message):
            return None
        shown = ((name, self.dictionary.meaning(message, name)) for name in refusal.reason)
        reasons = [text if " " in text else f"{name} {text}" for name, text in shown if text]
        return f"{message.name}: {', '.join(reasons) or 'no reason given'}"

    def _holds(self, conditions: Mapping[str, str | list[str]], message: Message) -> bool:
        for name, wanted in conditions.items():
            values = tuple(wanted) if isinstance(wanted, list) else (wanted,)
            if not self._is_among(name, message.get(name), values):
                return False
        return True

    def duplicate_key(self, message: Message) -> Hashable | None:
        """What a message from the venue shares with a repeat of itself; None if it cannot be repeated."""
        return None

    def apply(self, blotter: Blotter, event: Event, message: Message) -> None:
        """Change the blotter by a message in either direction. Only those that count get here."""
        if event.direction == "in" and self.roles.of(message) in MARKET_DATA:
            take_market_data(blotter.books, self.roles.read(message))

    def check_repeat(self, blotter: Blotter, event: Event, message: Message) -> None:
        """A duplicate changes nothing, but must say what the original said."""

    def catch_up(self, blotter: Blotter) -> Requests:
        """What to ask after a break, where the logon does not itself bring what was missed."""
        yield from ()

    def order_size(self, message: Message) -> Quantity:
        """The largest quantity that a message from the firm puts at risk; 0 if it is no order or quote."""
        quantities = (
            value for name, value in walk(message.fields) if self.dictionary.field(name).type == "qty"
        )
        return max((to_quantity(value) or 0 for value in quantities), default=0)
