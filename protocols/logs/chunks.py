"""What a log, a capture and the relay all yield: bytes and changes of a line, not yet understood."""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

PieceKind: TypeAlias = Literal["data", "message", "gap", "connected", "unreachable", "closed"]
Medium: TypeAlias = Literal["tcp", "udp", "log", "stream"]

SAMPLE_PIECES = 2000


@dataclass(slots=True, eq=False)
class Flow:
    """The traffic between two ends: a connection, a feed, or one FIX session in a log."""

    medium: Medium
    ends: tuple[str, str]
    """Addresses, or in a log CompIDs. A piece's `side` is its sender's place here."""
    caller: int | None = None
    """The side that opened the connection, where that was seen."""
    cut: bool = False
    """Whether the capture kept only the start of its packets."""
    sample: list["Piece"] | None = field(default_factory=list)
    """Its first bytes, kept until it is known what they are."""

    @property
    def joined_late(self) -> bool:
        """Whether its first bytes may be from the middle of a message."""
        return self.medium == "stream" or (self.medium == "tcp" and self.caller is None)


@dataclass(slots=True)
class Piece:
    """`data` is part of a stream; `message` is one whole message; `gap` stands for bytes that were lost."""

    flow: Flow
    side: int
    time: float
    kind: PieceKind
    data: bytes = b""
    note: str = ""
    """What is wrong with a message, or why a line closed."""


def join_address(host: str, port: int) -> str:
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
