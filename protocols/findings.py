"""A finding: something that one side did wrong, with the messages that show it."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any, Literal, TypeAlias

Party: TypeAlias = Literal["firm", "venue"]


@dataclass(frozen=True, slots=True)
class Finding:
    kind: str
    """A few words that findings of one sort share, such as `Overfill`."""
    side: Party
    """Who is at fault."""
    text: str
    """A sentence that names the field, what was due and what came."""
    events: tuple[int, ...] = ()
    """The journal numbers of the messages that show it, oldest first."""
    contradiction: bool = False
    """The message cannot be true, so a step that rests on it fails. Otherwise it is only irregular."""
    field: str = ""
    """The dictionary's name for the field at fault, if one is."""

    def to_json(self) -> dict[str, Any]:
        return asdict(self) | {"events": list(self.events)}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Finding":
        return cls(**{**data, "events": tuple(data.get("events", ()))})
