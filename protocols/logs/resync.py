"""Finding the next whole message in a binary stream that starts, or goes on, in the middle of one."""

from protocols.dialect import Dialect
from protocols.fix.codec import FixCodec, sound_messages
from protocols.message import Message

MAX_SKIP_BYTES = 2048
"""How far into a piece of the stream the start of a message is looked for."""
_TRIAL_BYTES = 8192
_ENOUGH = 3


class Resyncing:
    """A framer for a stream with holes. FIX's own finds its way, so that is only passed through."""

    def __init__(self, dialect: Dialect, *, lost: bool) -> None:
        self._dialect, self._framer = dialect, dialect.codec.framer()
        self._can_be_lost = not dialect.codec.textual
        self._held: bytes | None = b"" if lost and self._can_be_lost else None
        self.skipped = 0
        """Bytes that were passed over. They are not kept, since part of a password cannot be masked."""

    def take_sound(self, data: bytes) -> tuple[list[bytes], bytes]:
        """The sound FIX messages that `data` completes, not decoded, and what is left to `feed`."""
        if not isinstance(self._dialect.codec, FixCodec):
            return [], data
        buffer, self._framer.pending = self._framer.pending + data, b""
        return sound_messages(buffer)

    def feed(self, data: bytes) -> list[Message]:
        if self._held is not None:
            held = self._held + data
            starts = [len(self._held), *range(min(len(held), MAX_SKIP_BYTES))]
            start = min((at for at in starts if self._starts_at(held, at)), default=None)
            if start is None:
                self._held = held[-MAX_SKIP_BYTES // 2 :]
                self.skipped += len(held) - len(self._held)
                return []
            self._held, data = None, held[start:]
            self.skipped += start
        return self._framer.feed(data)

    def finish(self, *, lost: bool = False) -> list[Message]:
        self.skipped += len(self._held or b"")
        self._held = b"" if lost and self._can_be_lost else None
        return self._framer.finish()

    def _starts_at(self, data: bytes, at: int) -> bool:
        """One whole message may be chance. Several are not, nor is one that ends where the data does."""
        codec = self._dialect.codec
        if at >= len(data) or (cut := codec.cut(data, at)) is None or cut.problem or not cut.readable:
            return False
        framer, known = codec.framer(), self._dialect.dictionary.messages
        messages = framer.feed(data[at : at + _TRIAL_BYTES])[:_ENOUGH]
        if any(message.problem or message.name not in known for message in messages):
            return False
        whole = sum(known[message.name].role != "framing" for message in messages)
        return whole > 1 or (whole == 1 and not framer.pending)
