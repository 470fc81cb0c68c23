"""A protocol as one venue speaks it: the pieces that a venue's folder declares, and how they are loaded."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from types import ModuleType
from typing import Any

from protocols.blotter.rules import Rules
from protocols.codec import Codec
from protocols.dictionary.loader import Dictionary, load_dictionary
from protocols.errors import BadInputError
from protocols.registry import Part, venue_module, venues
from protocols.session import Session
from protocols.settings import GatewaySettings


@dataclass(frozen=True)
class Reconnect:
    """How often each address is tried, and how far apart, before the next one."""

    tries: int = 3
    seconds_apart: float = 3.0
    after_drop: bool = True
    """False for a service that is meant to hang up."""
    required: bool = False
    """Whether the venue demands this of every client. Otherwise it is only certdesk's own habit."""


@dataclass(frozen=True)
class Protocol:
    """A venue's module holds one as PROTOCOL, and is known as `<venue>.<name>`."""

    dictionary: Path
    codec: Callable[[Dictionary], Codec]
    session: type[Session] = Session
    settings: type[GatewaySettings] = GatewaySettings
    rules: type[Rules] = Rules
    reconnect: Reconnect = field(default_factory=Reconnect)


class Dialect:
    """A protocol with its dictionary read. It holds no state, so connections share one."""

    def __init__(self, name: str, overrides: Mapping[str, dict[str, Any]]) -> None:
        self.name = name
        self.protocol = find_protocol(name)
        self.dictionary = load_dictionary(self.protocol.dictionary, overrides)
        try:
            self.codec = self.protocol.codec(self.dictionary)
        except BadInputError as error:
            raise BadInputError(": ".join([*overrides, str(error)])) from None
        self.rules = self.protocol.rules(self.dictionary)


def find_module(package: Part, name: str) -> ModuleType | None:
    return venue_module(package, name)


def find_protocol(name: str) -> Protocol:
    protocol = getattr(venue_module("protocols", name), "PROTOCOL", None)
    if not isinstance(protocol, Protocol):
        raise BadInputError(f"There is no protocol {name}. They are named like lse.fix.")
    return protocol


def protocol_names() -> list[str]:
    names = (
        f"{name}.{path.stem}" for name, venue in venues().items() for path in venue.files("protocols", "*.py")
    )
    return [name for name in names if hasattr(venue_module("protocols", name), "PROTOCOL")]


def load_dialect(name: str, overrides: Mapping[str, dict[str, Any]] | None = None) -> Dialect:
    """`overrides` maps each override file's name to its parsed content."""
    return _load(name, json.dumps(overrides or {}))


@lru_cache(maxsize=64)
def _load(name: str, overrides: str) -> Dialect:
    return Dialect(name, json.loads(overrides))
