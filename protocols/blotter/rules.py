"""What a protocol's messages mean: which request they concern, whether they say no, and what they change."""

from collections.abc import Callable, Generator, Hashable, Mapping
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, TypeAlias

from protocols.dictionary.loader import Dictionary
from protocols.events import Event
from protocols.message import Message, to_decimal, to_text, walk

if TYPE_CHECKING:
    from protocols.blotter.model import Blotter

NO_ID = ("", "0", "NONE")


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
    """The dictionary answers most of this. A venue overrides the rest. Rules keep no state."""

    stream: ClassVar[str] = ""
    """Gateways that can repeat each other's messages share a word here."""

    def __init__(self, dictionary: Dictionary) -> None:
        self.dictionary, self.meaning = dictionary, dictionary.meaning
        self.id_kinds = {name: spec.id for name, spec in dictionary.fields.items() if spec.id}

    def ids(self, message: Message) -> set[tuple[str, str]]:
        """The identifiers in a message, each with its kind."""
        kinds = self.id_kinds
        found = ((kinds[name], to_text(value)) for name, value in walk(message.fields) if name in kinds)
        return {(kind, value) for kind, value in found if value not in NO_ID}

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
        return all(
            any(
                self.dictionary.same(name, message.get(name), value)
                for value in (wanted if isinstance(wanted, list) else [wanted])
            )
            for name, wanted in conditions.items()
        )

    def duplicate_key(self, message: Message) -> Hashable | None:
        """What a message from the venue shares with a repeat of itself; None if it cannot be repeated."""
        return None

    def apply(self, blotter: "Blotter", event: Event, message: Message) -> None:
        """Change the blotter by a message in either direction. Duplicates never get here."""

    def catch_up(self, blotter: "Blotter") -> Requests:
        """What to ask after a break, where the logon does not itself bring what was missed."""
        yield from ()

    def order_size(self, message: Message) -> int:
        """The largest quantity that a message from the firm puts at risk; 0 if it is no order or quote."""
        quantities = (
            value for name, value in walk(message.fields) if self.dictionary.field(name).type == "qty"
        )
        return max((int(to_decimal(value) or 0) for value in quantities), default=0)
