"""A protocol as one venue speaks it: the pieces that a venue's folder declares, and how they are loaded."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any

from protocols.blotter.rules import Rules
from protocols.codec import Codec
from protocols.dictionary.dictionary import Dictionary
from protocols.dictionary.loader import load_dictionary
from protocols.errors import BadInputError
from protocols.fix.codec import FixCodec
from protocols.fix.rules import FixRules
from protocols.fix.session import FixSession, FixSettings
from protocols.registry import venue_module, venue_of, venues
from protocols.session import Session
from protocols.settings import GatewaySettings

_DATA_SUFFIX = ".protocol.yaml"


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


def find_protocol(name: str) -> Protocol:
    """A FIX protocol needs no Python: `acme.fix` may be only the venue's fix.protocol.yaml or fix.xml."""
    if isinstance(protocol := getattr(venue_module("protocols", name), "PROTOCOL", None), Protocol):
        return protocol
    if venue := venue_of(name):
        for suffix in (_DATA_SUFFIX, ".xml"):
            for path in venue.files("protocols", name.partition(".")[2] + suffix):
                return Protocol(path, FixCodec, FixSession, FixSettings, FixRules)
    raise BadInputError(f"There is no protocol {name}. They are named like lse.fix or standard.fix44.")


def is_fix(name: str) -> bool:
    """Without reading the protocol's dictionary."""
    codec = find_protocol(name).codec
    return isinstance(codec, type) and issubclass(codec, FixCodec)


def protocol_names() -> list[str]:
    """Those that are declared by a module or a protocol file."""
    names: list[str] = []
    for venue in venues().values():
        modules = (path.stem for path in venue.files("protocols", "[!_]*.py"))
        found = [name for name in modules if hasattr(venue.module("protocols", name), "PROTOCOL")]
        found += (
            path.name.removesuffix(_DATA_SUFFIX) for path in venue.files("protocols", f"*{_DATA_SUFFIX}")
        )
        names += (f"{venue.name}.{name}" for name in found)
    return names


def load_dialect(name: str, overrides: Mapping[str, dict[str, Any]] | None = None) -> Dialect:
    """`overrides` maps each override file's name to its parsed content."""
    return _load(name, json.dumps(overrides or {}))


@lru_cache(maxsize=64)
def _load(name: str, overrides: str) -> Dialect:
    return Dialect(name, json.loads(overrides))
