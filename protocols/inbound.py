"""Admission in the binary protocols, for the firm's session and the passive one alike.

None of them has a resend request, so a message ahead of a gap is not held: it counts, and is pointed out.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING

from protocols.admission import ADMITTED, Admission, AdmissionStatus, irregular, refused
from protocols.message import UNKNOWN, UNREADABLE, Message, to_text

if TYPE_CHECKING:
    from protocols.dialect import Dialect


class BinaryInbound:
    """One direction of one connection. `number_of` gives a message's sequence number, or 0 if it has none."""

    def __init__(
        self, dialect: "Dialect", sender: str, number_of: Callable[[Message], int], *, strict: bool
    ) -> None:
        self._dictionary, self._sender, self._number_of = dialect.dictionary, sender, number_of
        self._strict = strict
        self.last = 0
        """The highest sequence number so far."""
        self._coded: dict[str, list[tuple[str, frozenset[object]]]] = {}
        """For each message that this side may send, its fields that have codes, with those codes."""

    def take(self, message: Message) -> Admission:
        if message.name == UNREADABLE:
            return refused(f"garbled: {message.problem or 'not a message'}")
        number, last = self._number_of(message), self.last
        if 0 < number <= last:
            return Admission(AdmissionStatus.DUPLICATE, f"numbered {number}, and {last} came before it")
        self.last = number or last
        flaw = message.problem or self._flaw(message)
        if flaw and self._strict and self._dictionary.role(message) is None:
            return refused(flaw)
        if last and number > last + 1:
            return irregular(f"numbered {number}, where {last + 1} was due")
        return irregular(flaw) if flaw else ADMITTED

    def _flaw(self, message: Message) -> str:
        coded = self._coded.get(message.name)
        if coded is None:
            spec = self._dictionary.messages.get(message.name)
            if spec is None:
                return f"the message type {message.type} is not defined" if message.name == UNKNOWN else ""
            if spec.sender not in (self._sender, "both"):
                return f"{spec.name} is a message that only the {spec.sender} sends"
            reasons = spec.refusal.reason if spec.refusal else ()  # no document lists every reject code
            coded = self._coded[message.name] = [
                (member.name, _with_numbers(codes))
                for member in spec.fields
                if member.name not in reasons and (codes := set(self._dictionary.field(member.name).codes))
            ]
        for name, codes_or_blank in coded:
            if (value := message.fields.get(name)) not in codes_or_blank:
                return f"{name} {to_text(value)} is not one of its codes"
        return ""


def _with_numbers(codes: set[str]) -> frozenset[object]:
    """A fixed layout cannot leave a field out, so it is blank or zero where it does not apply."""
    numbers = (int(code) for code in codes if code.lstrip("-").isdecimal())
    return frozenset({None, "", 0, *codes, *numbers})
