"""Which of the firm's messages may go out again on a ResendRequest: those that are unanswered and recent.

Anything else is gap-filled. An answered order is one that the venue has, and would enter twice if it had lost
its count. An old one was priced for another market.
"""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from protocols.fix.codec import FixCodec
from protocols.fix.tags import BUSINESS_REJECT, REJECT, SESSION_TYPES
from protocols.message import Message

MOST_SAVED = 100
"""The newest of them that survive a restart."""

# ClOrdID, QuoteMsgID, CrossID, ListID, QuoteRespID, QuoteID, QuoteReqID, TradeReportID, TradeRequestID,
# MDReqID, MassStatusReqID, SecurityReqID, SecurityStatusReqID, TradSesReqID, ApplReqID, AllocID and IOIID.
_REQUEST_IDS = (11, 1166, 548, 66, 693, 117, 131, 571, 568, 262, 584, 320, 324, 335, 1346, 70, 23)
_ORDER_REQUESTS = ("D", "F", "G")  # in a session that carries orders both ways, these answer nothing
_REFERENCES = (41, 379, 572)


class _Sent(NamedTuple):
    time: float
    id: str
    raw: bytes


class Unanswered:
    def __init__(self, codec: FixCodec, seconds: float) -> None:
        self._codec, self._seconds = codec, seconds
        self._id_names = [codec.name_of(tag) for tag in _REQUEST_IDS]
        self._answer_names = {*self._id_names, *map(codec.name_of, _REFERENCES)}
        self.sent: dict[int, _Sent] = {}
        """By MsgSeqNum, oldest first."""
        self._by_id: dict[str, list[int]] = {}

    def add(self, raw: bytes, now: float) -> None:
        """A message has left for the first time. One with a password is not kept."""
        message = self._codec.decode(raw)
        secret = not self._codec.secrets.isdisjoint(message.fields)
        if self._seconds and message.type not in SESSION_TYPES and not secret:
            own_id = next(filter(None, map(message.text, self._id_names)), "")
            number = message.number(self._codec.name_of(34))
            self.sent[number] = _Sent(now, own_id, raw)
            self._by_id.setdefault(own_id, []).append(number)

    def note_answer(self, message: Message) -> None:
        if message.type in _ORDER_REQUESTS:
            return
        # Looking inside groups is slow, and an answer with ids of its own needs none from there.
        names = message.fields.keys() & self._answer_names or self._answer_names
        numbers: list[int] = []
        for name in names:
            if (answered := message.text(name)) and answered in self._by_id:
                numbers += self._by_id[answered]
        if message.type in (REJECT, BUSINESS_REJECT):
            numbers.append(message.number(self._codec.name_of(45)))
        if numbers:
            # Nothing shows the answer to a message with no id, but the venue reads in order.
            self._remove([*numbers, *(number for number in self._by_id.get("", ()) if number < max(numbers))])

    def may_resend(self, number: int, now: float) -> bool:
        return number in self.sent and 0 <= now - self.sent[number].time <= self._seconds

    def expire(self, now: float) -> None:
        while self.sent and now - self.sent[oldest := next(iter(self.sent))].time > self._seconds:
            self._remove([oldest])

    def forget_from(self, number: int) -> None:
        """These numbers are to be used again."""
        self._remove([each for each in self.sent if each >= number])

    def _remove(self, numbers: Iterable[int]) -> None:
        for number in numbers:
            if gone := self.sent.pop(number, None):
                self._by_id[gone.id].remove(number)
                if not self._by_id[gone.id]:
                    del self._by_id[gone.id]

    def snapshot(self) -> list[tuple[float, str]]:
        newest = zip(range(MOST_SAVED), reversed(self.sent.values()), strict=False)
        return [(each.time, each.raw.decode("latin-1")) for _, each in newest][::-1]

    def restore(self, snapshot: Iterable[Sequence[Any]]) -> None:
        self.forget_from(0)
        for time, text in snapshot:
            self.add(text.encode("latin-1"), time)
