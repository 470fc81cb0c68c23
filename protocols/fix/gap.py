"""When to send a ResendRequest, and for what range. Every request begins at the start of the gap."""

from collections.abc import Callable

from protocols.fix.inbound import Inbound
from protocols.fix.tags import BUSINESS_REJECT, REJECT, RESEND_REQUEST
from protocols.message import Message

PATIENCE_SECONDS = 1.0


class GapRecovery:
    def __init__(self, inbound: Inbound) -> None:
        self._inbound = inbound
        self.notify: Callable[[str], None] = lambda text: None
        self.patience = PATIENCE_SECONDS
        """How long a gap may stand still before it is asked for again."""
        self.retry_seconds = 30.0
        """How long to wait after that, so that a venue which cannot answer gets no storm."""
        self.forget()

    def forget(self) -> None:
        self._open = False
        self._request_number = self._last_asked = self._range_size = 0
        self._due_at = 0.0

    def expect_unasked(self, now: float) -> None:
        """Both logons gave NextExpectedMsgSeqNum, so the other side fills a gap by itself."""
        self._open, self._due_at = self._inbound.in_gap, now + self.patience

    def request_due(self, message: Message, *, moved: bool, now: float) -> bool:
        """Take note of a message that has just come, and say whether to send a request now."""
        if not self._inbound.in_gap:
            self._open = False
            return False
        if moved:
            self._due_at = now + self.patience
        if self._open and self._refuses_request(message):
            return self._narrow(message)
        return not self._open or 0 < self._last_asked < self._inbound.expected

    def overdue(self, now: float) -> bool:
        return now > self._due_at

    def request(self, number: int, now: float) -> tuple[int, int]:
        """BeginSeqNo and EndSeqNo for the request that goes out as message `number`."""
        first = self._inbound.expected
        if not self._open:
            self.notify(
                f"Messages from {first} on were missed: we are behind the venue. Asking for them again."
            )
        self._due_at = now + (self.retry_seconds if self._open and self.overdue(now) else self.patience)
        self._last_asked = self._range_size and first + min(self._range_size, self._inbound.missing) - 1
        self._open, self._request_number = True, number
        return first, self._last_asked

    def _refuses_request(self, message: Message) -> bool:
        if message.type not in (REJECT, BUSINESS_REJECT) or message.problem:
            return False
        name_of = self._inbound.validator.codec.name_of
        if refused := message.number(name_of(45)):
            return refused == self._request_number
        return message.text(name_of(372)) == RESEND_REQUEST

    def _narrow(self, refusal: Message) -> bool:
        first, text = self._inbound.expected, refusal.text(self._inbound.validator.codec.name_of(58))
        refused = f"The venue refused the resend request{f' ({text})' if text else ''}."
        self._request_number = 0
        if self._last_asked == first:
            self._due_at += self.retry_seconds
            self.notify(
                f"{refused} Message {first} is still missing, and later ones wait for it. Ask the staff to "
                "resend it, or set the next incoming number past the gap."
            )
            return False
        asked_for = self._last_asked - first + 1 if self._last_asked else self._inbound.missing
        self._range_size = max(asked_for // 2, 1)
        self.notify(f"{refused} Asking for {self._range_size:,} at a time.")
        return True
