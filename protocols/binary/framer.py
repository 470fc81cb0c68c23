"""Framing by length fields, and what becomes of a stream once a length cannot be trusted."""

from protocols.codec import Codec, Cut, Framer, unreadable
from protocols.message import Message

LOST_PIECE_BYTES = 65_536
_LOST = "these bytes follow a broken header, so no message can be found in them"


class BinaryFramer(Framer):
    """A broken header is reported at once. Nothing tells where a message starts after it, so none does."""

    def __init__(self, codec: Codec) -> None:
        super().__init__(codec)
        self._lost = False

    def feed(self, data: bytes) -> list[Message]:
        buffer, start = self.pending + data, 0
        messages: list[Message] = []
        while start < len(buffer):
            if not (cut := self._lost_piece(buffer, start) if self._lost else self.codec.cut(buffer, start)):
                break
            self._lost = not cut.readable
            messages += self.read(buffer[start : cut.end], cut)
            start = cut.end
        self.pending = buffer[start:]
        return messages

    @staticmethod
    def _lost_piece(buffer: bytes, start: int) -> Cut | None:
        end = start + LOST_PIECE_BYTES
        return Cut(end, _LOST, False) if end <= len(buffer) else None

    def finish(self) -> list[Message]:
        lost, self._lost = self._lost, False
        return [unreadable(rest.raw, _LOST) if lost else rest for rest in super().finish()]
