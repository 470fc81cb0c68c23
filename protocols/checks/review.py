"""One message under review: its figures, read once, and the wording of the findings against it."""

from enum import StrEnum
from typing import Any

from protocols.dictionary.dictionary import Dictionary
from protocols.events import Event
from protocols.findings import Finding
from protocols.message import to_text
from protocols.role_view import RoleView, label


class Kind(StrEnum):
    TERMS = "Wrong terms"
    ID = "Wrong id"
    QUANTITIES = "Quantities do not add up"
    OVERFILL = "Overfill"
    THROUGH_LIMIT = "Fill through the limit"
    AVERAGE = "Wrong average price"
    STATUS = "Wrong status"
    TRADE = "Trades disagree"
    COPY = "Drop copy disagrees"


class Review:
    """A figure is None where the message leaves it out. What is absent contradicts nothing."""

    __slots__ = ("_findings", "cum", "dictionary", "event", "exec_type", "leaves", "status", "view")

    def __init__(self, findings: list[Finding], dictionary: Dictionary, event: Event, view: RoleView) -> None:
        self._findings, self.dictionary, self.event, self.view = findings, dictionary, event, view
        self.exec_type = str(view.fields.get("exec_type", ""))
        self.status = str(view.fields.get("ord_status", ""))
        self.cum, self.leaves = view.quantity("cum_qty"), view.quantity("leaves_qty")

    def wrong(self, kind: Kind, role: str, because: str, *earlier: int, contradiction: bool = True) -> None:
        """Record that the field with this role cannot be right. `because` follows the word "but"."""
        self.wrong_field(kind, self.view.name(role), self.stated(role), because, earlier, contradiction)

    def wrong_field(
        self, kind: Kind, name: str, stated: str, because: str, earlier: tuple[int, ...], contradiction: bool
    ) -> None:
        if any(found.field == name for found in self._findings):
            return  # one wrong figure often breaks several rules
        events = tuple(sorted({*filter(None, earlier), self.event.number}))
        text = f"{stated}, but {because}."
        self._findings.append(Finding(kind.value, "venue", text, events, contradiction, name))

    def stated(self, role: str) -> str:
        """Such as "Side is Sell"."""
        name, message = self.view.name(role), self.view.message
        value = message.fields.get(name)
        if value is None or isinstance(value, list):
            return f"{self.dictionary.label(message)} means {self.shown(role, self.view.fields.get(role))}"
        return f"{name} is {self.dictionary.shown(name, value)}"

    def shown(self, role: str, value: Any) -> str:
        """A value that was read by role, in the dictionary's words."""
        name, code = self.view.name(role), self.dictionary.roles.code_for(role, to_text(value))
        if code is None and self.dictionary.roles.is_code_role(role, value):
            return label(value)
        return self.dictionary.shown(name, value if code is None else code)
