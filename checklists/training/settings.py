"""The scripted client's own settings, in which a drill may put its fault and the trainee may mend it."""

from collections.abc import Iterator, Mapping
from copy import deepcopy
from typing import Any, TypeAlias

from checklists.cases.model import Checklist
from checklists.profile.model import Profile, profile_from
from checklists.runner.desk import Desk
from protocols.events import NOTICE
from protocols.message import to_text

Place: TypeAlias = tuple[str, ...]
"""A gateway, and the keys down to one of its settings."""

_HIDDEN = ("addresses", "password", "transport")
"""A drill stays on its own simulator, and a password has a dialog of its own."""


def laid_over(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(base)
    for key, value in changes.items():
        both_tables = isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        merged[key] = laid_over(base[key], value) if both_tables else value
    return merged


class ClientSettings:
    def __init__(self, checklist: Checklist, data: Mapping[str, Any]) -> None:
        self._checklist, self._data = checklist, deepcopy(dict(data))

    @property
    def profile(self) -> Profile:
        return profile_from(self._data, self._checklist)

    def listed(self) -> dict[Place, str]:
        return {place: text for place, text in _leaves(self._data["gateways"], ()) if place[1] not in _HIDDEN}

    def change(self, desk: Desk, place: Place, text: str) -> None:
        """An empty `text` takes the setting away. Like a real client, this one restarts to take it up."""
        data = deepcopy(self._data)
        table = data["gateways"]
        for key in place[:-1]:
            table = table[key]
        if text:
            table[place[-1]] = text
        else:
            del table[place[-1]]
        settings = profile_from(data, self._checklist).gateways[place[0]]
        self._data, connection = data, desk.connections[place[0]]
        connection.drop("restarted with new settings")
        numbers = connection.session.snapshot()
        connection.settings = desk.profile.gateways[place[0]] = settings
        connection.session = connection.dialect.protocol.session(
            connection.dialect, settings, desk.profile.pace
        )
        connection.session.restore(numbers)
        change = f"set to {text}" if text else "taken away"
        desk.recorder.add(NOTICE, place[0], text=f"The client's {'.'.join(place[1:])} was {change}.")


def _leaves(table: Mapping[str, Any], above: Place) -> Iterator[tuple[Place, str]]:
    for key, value in table.items():
        if isinstance(value, Mapping):
            yield from _leaves(value, (*above, key))
        elif not isinstance(value, list):
            yield (*above, key), str(value).lower() if isinstance(value, bool) else to_text(value)
