"""A profile being edited: each key as text, what is wrong with it, and the file that it makes."""

import copy
import re
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import tomlkit
from pydantic import BaseModel, ValidationError

from checklists.cases.model import Checklist, ValueSpec
from checklists.cases.scope import answer_in, answer_problem
from checklists.paths import profiles_folder
from checklists.profile.keys import Key, Place, Section, profile_keys, template, toml_value
from checklists.profile.model import (
    Limits,
    Profile,
    profile_from,
    read_profile_text,
    value_problem,
    with_known_keys,
)
from checklists.profile.toml_edit import changed, put, value_at
from protocols.dialect import find_protocol
from protocols.errors import BadInputError
from protocols.util.config_files import write_whole

EMPTY = '""'
"""Typed for an empty value, since typing nothing leaves the default."""
_AROUND_ITEMS = " \t\"'“”"
"""Addresses and paths are often pasted with their quotes."""


def new_profile_path(name: str) -> Path:
    if not re.fullmatch(r"\w[\w .-]{0,80}", name):
        raise BadInputError("A profile's name takes letters, digits, spaces, dots and hyphens.")
    path = profiles_folder() / f"{name.removesuffix('.toml')}.toml"
    if path.exists():
        raise BadInputError(f"{path} exists. Choose another name.")
    return path


def as_text(value: Any) -> str:
    if isinstance(value, bool | dict):
        return "no" if value is False else "yes"
    if isinstance(value, list):
        return ", ".join(map(as_text, value))
    return "" if value is None else str(value)


def _as_value(key: Key, text: str) -> Any:
    if not text or text == EMPTY:
        return "" if text else None
    if key.kind == "list":
        return [item for written in text.split(",") if (item := written.strip(_AROUND_ITEMS))]
    if key.is_file:
        return text.strip(_AROUND_ITEMS)
    return answer_in(text) if key.kind in ("switch", "answer") else text


class ProfileForm:
    def __init__(self, checklist: Checklist, path: Path | None = None) -> None:
        self.checklist, self.path, self.keys = checklist, path, profile_keys(checklist)
        self._take(read_profile_text(path) if path else template(checklist))

    def _take(self, text: str) -> None:
        self._text = text
        self._stored = with_known_keys(tomllib.loads(text, parse_float=str), self.checklist)
        values = {key.place: value_at(self._stored, key.place) for key in self.keys}
        self._saved = {
            key.place: EMPTY if values[key.place] == "" and key.default else as_text(values[key.place])
            for key in self.keys
        }
        self.texts = dict(self._saved)
        """What is typed for each key."""
        self.additions: dict[Place, str] = {}
        """Values that have no key in the form, such as the firm's own fields."""

    @property
    def modified(self) -> bool:
        return self.texts != self._saved or bool(self.additions)

    def _first(self, section: Section) -> Key:
        return next(key for key in self.keys if key.section is section)

    def in_use(self, section: Section) -> bool:
        """An optional gateway or instrument is there once its first key is filled in."""
        return not section.optional or bool(self.texts[self._first(section).place].strip())

    def _speaks_tls(self, section: Section) -> bool:
        return answer_in(self.texts[(*section.place, "tls")]) is True

    def shown_keys(self) -> list[Key]:
        return [
            key
            for key in self.keys
            if (self.in_use(key.section) or key is self._first(key.section))
            and (not key.name.startswith("tls.") or self._speaks_tls(key.section))
        ]

    def _changes(self) -> Iterator[tuple[Place, Key, Any]]:
        shown = self.shown_keys()
        for key in shown:
            text = self.texts[key.place].strip()
            if not self.in_use(key.section):
                if self._saved[key.place]:
                    yield key.section.place, key, None
            elif key.name == "tls" and self._speaks_tls(key.section):
                detailed = any(self.texts[k.place].strip() for k in shown if k.place[:-1] == key.place)
                stored = value_at(self._stored, key.place)
                if not detailed or not isinstance(stored, dict):
                    yield key.place, key, None if detailed else True
            elif text != self._saved[key.place]:
                yield key.place, key, _as_value(key, text)

    def data(self) -> dict[str, Any]:
        data = copy.deepcopy(self._stored)
        for place, _, value in self._changes():
            put(data, place, value)
        for place, value in self.additions.items():
            put(data, place, value)
        return data

    def text(self) -> str:
        text = self._text
        for place, key, value in self._changes():
            if key.name == "tls" and value is not None:
                text = changed(text, place, None)  # it may have been a table
            text = changed(text, place, None if value is None else toml_value(key, value), key.help)
        for place, value in self.additions.items():
            text = changed(text, place, tomlkit.item(value))
        return text

    def save(self, path: Path) -> None:
        """What is unfinished is saved too. If the file was edited meanwhile, those edits stay."""
        if path == self.path and path.is_file():
            self._text = read_profile_text(path)
        write_whole(path.resolve(), text := self.text())
        self.path = path
        self._take(text)

    def problems(self) -> dict[Place, str]:
        """What stops the profile from loading, by key. One that is about no shown key has the place ()."""
        data, found = self.data(), dict[Place, str]()
        models: dict[Place, type[BaseModel]] = {(): Profile, ("limits",): Limits}
        for name, use in self.checklist.gateways.items():
            if not use.optional or value_at(data, ("gateways", name)) is not None:
                models["gateways", name] = find_protocol(use.protocol).settings
        refused = {}
        for place, model in models.items():
            try:
                model.model_validate(value_at(data, place) or {} if place else {**data, "gateways": {}})
            except ValidationError as error:
                for each in error.errors():
                    words = "It is needed" if each["type"] == "missing" else each["msg"]
                    where = (*place, *(part for part in each["loc"] if isinstance(part, str)))
                    refused[where] = words.removeprefix("Value error, ")
        for key in self.shown_keys():
            if problem := self._own_problem(key, value_at(data, key.place)) or refused.get(key.place):
                found[key.place] = f"{problem[0].upper()}{problem[1:].rstrip('.')}."
        if not found:
            try:
                profile_from(data, self.checklist)
            except BadInputError as error:
                found[()] = str(error).removeprefix("the profile: ")
        return found

    def _own_problem(self, key: Key, value: Any) -> str:
        if value is None:
            return ""
        if key.kind == "switch" and not isinstance(value, bool | dict):
            return "write yes or no"
        if key.kind == "answer":
            problem = answer_problem(self.checklist, key.name, answer_in(as_text(value)))
            return problem and f"it {problem}"
        if key.kind == "number":
            return value_problem(ValueSpec(type="number"), value)
        folder = self.path.parent if self.path else profiles_folder()
        for name in (value if isinstance(value, list) else [value]) if key.is_file else ():
            try:
                (folder / Path(name).expanduser()).open("rb").close()
            except (OSError, RuntimeError, ValueError, TypeError):
                return f"there is no file {name} that can be read"
        return ""
