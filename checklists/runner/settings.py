"""Changing the profile's values during a run."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Literal

import tomlkit
from pydantic import BaseModel

from checklists.cases.model import Checklist
from checklists.journal.recorder import Recorder
from checklists.judge.inputs import with_setting
from checklists.profile.keys import Key, Section, profile_keys, toml_value
from checklists.profile.model import Profile, plain_key, read_profile_text, typed
from checklists.profile.toml_edit import changed, put, value_at
from checklists.records import SETTING, SettingEvent
from protocols.errors import BadInputError
from protocols.events import NoticeEvent
from protocols.message import to_text
from protocols.util.config_files import validated, write_whole
from protocols.util.text import did_you_mean

MAX_LENGTH = 500
_OF_CASES = ("values", "instruments")
_OF_GATEWAYS = ("addresses", "heartbeat")
"""These take effect at the next logon. Other keys of a gateway say which session it is."""
_POSITIVE = ("reference", "tick")


@dataclass(frozen=True)
class Setting:
    path: str
    """Such as instruments.main.reference."""
    help: str
    value: str
    per_case: bool
    """It can be set for one case alone."""


class RunSettings:
    """`profile` is changed in place, since the sessions and their guards read that very object."""

    def __init__(self, checklist: Checklist, profile: Profile, recorder: Recorder) -> None:
        self._checklist, self._profile, self._recorder = checklist, profile, recorder
        self._for_case: dict[str, dict[str, Any]] = {}
        self.changed_at = 0
        """The journal number of the last change."""

    def profile_for(self, case_id: str) -> Profile:
        profile = self._profile
        for path, value in self._for_case.get(case_id, {}).items():
            profile = with_setting(profile, path, value)
        return profile

    def holds_for_case(self, case_id: str, path: str) -> bool:
        return path in self._for_case.get(case_id, {})

    def listed(self, case_id: str = "") -> list[Setting]:
        """Instruments first, since they are what the staff most often change."""
        profile = self.profile_for(case_id)
        keys = sorted(self._keys(), key=lambda key: key.place[0] != "instruments")
        return [
            Setting(".".join(key.place), key.help, _shown(_value(profile, key)), key.place[0] in _OF_CASES)
            for key in keys
        ]

    def set(
        self,
        path: str,
        text: str,
        *,
        case: str = "",
        save: bool = False,
        by: Literal["tester", "market"] = "tester",
        reason: str = "",
    ) -> None:
        """With `case`, it holds for that case alone. With `save`, the profile's file takes it too."""
        key = self._key(path)
        path, new = ".".join(key.place), _parsed(key, text)
        if case and key.place[0] not in _OF_CASES:
            raise BadInputError(f"{path} cannot be set for one case. Set it from here on.")
        if case and save:
            raise BadInputError("A value for one case cannot be saved in the profile.")
        case = self._checklist.case(case).id if case else ""
        old = _value(self.profile_for(case), key)
        _apply(self._profile.model_copy(deep=True), key.place, new)  # so that a bad value changes nothing
        if save:
            self._save(key, new)
        data = {"path": path, "old": _shown(old), "new": new, "case": case, "by": by, "reason": reason}
        event = self._recorder.add(SETTING, **data, saved=save)
        assert isinstance(event, SettingEvent)
        self._take(event)

    def restore(self) -> None:
        """Take over the changes of a reopened run. Prices found on a simulator that has ended do not hold."""
        journal = self._recorder.journal
        restarted = max((each.number for each in journal.of_type(NoticeEvent) if each.new_venue), default=0)
        for event in journal.of_type(SettingEvent):
            stale = event.number < restarted and (event.by == "market" or event.path.startswith("gateways."))
            if not (stale or event.saved or event.by == "edit"):
                self._take(event)

    def _take(self, event: SettingEvent) -> None:
        self.changed_at = event.number
        if event.case:
            self._for_case.setdefault(event.case, {})[event.path] = event.new
            return
        _apply(self._profile, tuple(event.path.split(".")), event.new)
        for values in self._for_case.values():
            values.pop(event.path, None)

    def _keys(self) -> Iterator[Key]:
        profile, known = self._profile, set[tuple[str, ...]]()
        for key in profile_keys(self._checklist):
            table = key.place[0]
            known.add(key.place)
            if table == "gateways":
                offered = key.place[1] in profile.gateways and key.name in _OF_GATEWAYS
            else:
                offered = table in (*_OF_CASES, "limits", "reply_seconds")
            if offered:
                yield key
        own = (name for name in profile.values if ("values", name) not in known)
        yield from (Key(Section(("values",), "Values"), name, "") for name in own)

    def _key(self, path: str) -> Key:
        """`main.reference` and `lot` are short for the paths under instruments and values."""
        keys = {".".join(key.place): key for key in self._keys()}
        spelt = {plain_key(name): key for name, key in keys.items()}
        for prefix in ("", "instruments.", "values."):
            if key := spelt.get(plain_key(prefix + path)):
                return key
        place = tuple(path.split("."))
        if (
            len(place) == 5
            and place[::2][:2] == ("gateways", "fields")
            and place[1] in self._profile.gateways
        ):
            return Key(Section(place[:-1], ""), place[-1], "One of the firm's own fields.")
        raise BadInputError(f"{path} cannot be changed during a run.{did_you_mean(path, keys)}")

    def _save(self, key: Key, value: Any) -> None:
        path = self._profile.path
        if path is None:
            raise BadInputError("This run has no profile file to save it in.")
        item = (
            None if value is None else toml_value(key, value) if key.kind == "number" else tomlkit.item(value)
        )
        write_whole(path, changed(read_profile_text(path), key.place, item, key.help))


def _parsed(key: Key, text: str) -> Any:
    """None takes the value away, so that its default holds."""
    path, text = ".".join(key.place), text.strip()
    if len(text) > MAX_LENGTH or not text.isprintable():
        raise BadInputError(f"{path} takes one line of up to {MAX_LENGTH} characters.")
    if not text:
        if key.required:
            raise BadInputError(f"{path} needs a value.")
        return None
    if key.kind == "list":
        return [item.strip() for item in text.split(",") if item.strip()]
    if key.kind == "number":
        number = typed(text)
        if not isinstance(number, int | Decimal):
            raise BadInputError(f"{path} takes a number such as 12.5, not {text}.")
        if key.place[0] == "instruments" and key.name in _POSITIVE and number <= 0:
            raise BadInputError(f"{path} must be above zero.")
    return text


def _value(profile: Profile, key: Key) -> Any:
    found: Any = profile
    for part in key.place:
        found = getattr(found, part, None) if isinstance(found, BaseModel) else value_at(found, (part,))
    return key.default if found is None else found


def _shown(value: Any) -> str:
    return ", ".join(map(to_text, value)) if isinstance(value, list) else to_text(value)


def _apply(profile: Profile, place: tuple[str, ...], value: Any) -> None:
    """Find the model that holds the value, and let it check the value."""
    if place[0] in _OF_CASES:
        put(getattr(profile, place[0]), place[1:], value)
        return
    model: BaseModel = profile
    inner = place
    if place[0] == "gateways":
        model, inner = profile.gateways[place[1]], place[2:]
    elif place[0] == "limits":
        model, inner = profile.limits, place[1:]
    data: Mapping[str, Any] = {**dict(model), **model.model_dump(include={inner[0]})}
    put(data, inner, value)
    checked = validated(type(model), data, "The new value", place[: -len(inner)])
    setattr(model, inner[0], getattr(checked, inner[0]))
