"""What every protocol's codec offers."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, NamedTuple

from protocols.dictionary.dictionary import Dictionary
from protocols.message import UNREADABLE, Message, to_text


class Span(NamedTuple):
    """The bytes of one field."""

    name: str
    start: int
    end: int


class Cut(NamedTuple):
    """Where the next frame ends, and what is wrong with it, if anything."""

    end: int
    problem: str | None = None
    readable: bool = True


def unreadable(raw: bytes, problem: str) -> Message:
    return Message("", UNREADABLE, {}, raw, problem)


class Codec(ABC):
    textual = False
    """Whether the raw bytes read better as text than as a hex dump."""

    def __init__(self, dictionary: Dictionary) -> None:
        self.dictionary = dictionary
        self.secrets = frozenset(name for name, spec in dictionary.fields.items() if spec.secret)

    def framer(self) -> "Framer":
        """A reader for one direction of one connection."""
        return Framer(self)

    @abstractmethod
    def cut(self, buffer: bytes, start: int) -> Cut | None:
        """Find the frame that begins at `start`; None while more bytes are needed."""

    @abstractmethod
    def decode(self, raw: bytes, name: str = "") -> Message:
        """Read one frame. It never raises. `name` is the framer's, where the bytes do not tell."""

    @abstractmethod
    def encode(self, name: str, fields: Mapping[str, Any]) -> bytes:
        """Codes may be given by meaning. A value that does not fit raises BadInputError, naming the field."""

    @abstractmethod
    def spans(self, message: Message) -> list[Span]:
        """Each field's bytes, in wire order."""

    def masked(self, message: Message) -> Message:
        """The message with its secrets overwritten by stars of the same length."""
        if message.fields.keys().isdisjoint(self.secrets):
            return message
        raw, fields = bytearray(message.raw), dict(message.fields)
        for name, start, end in self.spans(message):
            if name in self.secrets:
                used = len(raw[start:end].rstrip(b"\x00 ")) if not self.textual else end - start
                raw[start : start + used] = b"*" * used
                fields[name] = "*" * len(to_text(fields.get(name)))
        return Message(message.type, message.name, fields, bytes(raw), message.problem)


class Framer:
    """Turns a stream into messages, however it is cut. Every byte ends up in exactly one message."""

    def __init__(self, codec: Codec) -> None:
        self.codec = codec
        self.pending = b""

    def feed(self, data: bytes) -> list[Message]:
        buffer, start = self.pending + data, 0
        messages: list[Message] = []
        while start < len(buffer) and (cut := self.codec.cut(buffer, start)):
            messages += self.read(buffer[start : cut.end], cut)
            start = cut.end
        self.pending = buffer[start:]
        return messages

    def read(self, frame: bytes, cut: Cut) -> list[Message]:
        """A protocol whose frames hold several messages splits them here."""
        if not cut.readable:
            return [unreadable(frame, cut.problem or "not a message")]
        message = self.codec.decode(frame)
        message.problem = cut.problem or message.problem
        return [message]

    def finish(self) -> list[Message]:
        """What is left when the stream ends."""
        rest, self.pending = self.pending, b""
        return [unreadable(rest, "the stream ended inside a message")] if rest else []
