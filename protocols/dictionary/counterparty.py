"""A counterparty's own dictionary, from the QuickFIX XML or FIX Orchestra files that it publishes.

Published files are seldom whole. What the standard can supply is supplied, and each such repair is told.
"""

from collections.abc import Iterator, Sequence
from copy import deepcopy
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from protocols.dictionary.definition import (
    LATEST,
    MAX_GROUP_DEPTH,
    OLDER,
    SESSION_TYPES,
    TRANSPORT,
    Definition,
    Ref,
    begin_string_of,
    split_ref,
    standard,
)
from protocols.dictionary.orchestra import read_orchestra
from protocols.dictionary.quickfix_xml import read_quickfix
from protocols.dictionary.xml_file import read_xml
from protocols.errors import BadInputError

DEFINITION_KEY = "definition"
MAX_COMPONENT_DEPTH = 32
_DEFAULT_APPL_VER_ID = "1137"  # only FIXT has it
_RESEND_TAGS = ("43", "122")
_UNCODED_TYPES = ("UTCTIMESTAMP", "UTCTIMEONLY", "UTCDATEONLY", "LOCALMKTDATE", "PRICE", "QTY", "AMT")


class Counterparty(NamedTuple):
    definition: Definition
    mended: list[str]


def read_counterparty(paths: Sequence[Path]) -> Counterparty:
    """One file, or a transport and an application file in either order."""
    found = read_files(paths)
    if not found.definition["messages"]:
        raise BadInputError(f"{', '.join(map(str, paths))}: it defines no message.")
    return _repaired(found, ", ".join(path.name for path in paths)) if found.definition["version"] else found


def with_version(found: Counterparty, version: str, origin: str) -> Counterparty:
    """Files that name no FIX version are taken to be of the gateway's."""
    if found.definition["version"]:
        return found
    definition = deepcopy(found.definition)
    definition["version"], definition["begin_string"] = version, begin_string_of(version)
    note = f"{origin}: it names no FIX version; it is taken as {version}."
    return _repaired(Counterparty(definition, [note, *found.mended]), origin)


def _repaired(found: Counterparty, origin: str) -> Counterparty:
    repairs = list(_Repairs(found.definition).make())
    _check_nesting(found.definition, origin)
    return Counterparty(found.definition, [*found.mended, *(f"{origin}: {each}." for each in repairs)])


def dictionary_override(paths: Sequence[Path]) -> dict[str, dict[str, Any]]:
    """The files as the first of a dialect's overrides, which is how a profile and a run carry them."""
    if not paths:
        return {}
    definition, mended = _read_once(tuple(paths), tuple(map(_stamp, paths)))
    return {" and ".join(map(str, paths)): {DEFINITION_KEY: definition, "mended": mended}}


def _stamp(path: Path) -> object:
    try:
        return path.stat().st_mtime_ns, path.stat().st_size
    except (OSError, ValueError):
        return None  # reading it will say why


@lru_cache(maxsize=4)
def _read_once(paths: tuple[Path, ...], stamps: tuple[object, ...]) -> Counterparty:
    return read_counterparty(paths)


def holds_definition(override: dict[str, Any]) -> bool:
    definition = override.get(DEFINITION_KEY)
    return isinstance(definition, dict) and definition.keys() == Definition.__required_keys__


def read_files(paths: Sequence[Path]) -> Counterparty:
    """The files joined, with nothing supplied."""
    files = [read_xml(path) for path in paths]
    tags = {each["name"]: each["number"] for file in files for each in file.root.within("fields")}
    parts = []
    for file in files:
        if file.root.kind == "fix":
            parts.append(read_quickfix(file, tags if len(files) > 1 else {}))
        elif file.root.kind == "repository":
            parts.append(read_orchestra(file))
        else:
            reason = f"<{file.root.kind:.40}> is neither QuickFIX's <fix> nor Orchestra's <repository>"
            raise file.refusal(file.root, reason)
    parts.sort(key=lambda part: part["version"] != TRANSPORT)
    whole, last = parts[0], parts[-1]
    for part in parts[1:]:
        for tag, field in part["fields"].items():
            if codes := {**whole["fields"].get(tag, field).get("codes", {}), **field.get("codes", {})}:
                field = {**field, "codes": codes}
            whole["fields"][tag] = field
        whole["components"] |= part["components"]
        whole["messages"] |= part["messages"]
        whole["header"] = whole["header"] or part["header"]
    if last["version"] == TRANSPORT:
        whole["fields"] = standard(LATEST)["fields"] | whole["fields"]
        whole["messages"] = standard(LATEST)["messages"] | whole["messages"]
        whole["components"] = standard(LATEST)["components"] | whole["components"]
        files[0].mended.append(f"{paths[0].name}: it is only the transport; the rest is standard {LATEST}.")
    if not whole["begin_string"] and _DEFAULT_APPL_VER_ID in whole["fields"]:
        whole["begin_string"] = TRANSPORT
    over_fixt = whole["begin_string"] == TRANSPORT and last["version"] in (TRANSPORT, "")
    whole["version"] = LATEST if over_fixt else last["version"]
    return Counterparty(whole, [note for file in files for note in file.mended])


class _Repairs:
    def __init__(self, definition: Definition) -> None:
        self.own = definition
        carrier = LATEST if definition["begin_string"] == TRANSPORT else definition["version"]
        self.session, self.standards = (
            standard(carrier),
            [standard(version) for version in (definition["version"], LATEST, *OLDER)],
        )
        self._counts: dict[str, list[Ref]] = {}
        self._notes: dict[str, None] = {}

    def make(self) -> Iterator[str]:
        own, session = self.own, self.session
        # An application's dictionary for FIXT rightly has no session layer.
        expected = own["begin_string"] == TRANSPORT and not own["header"]
        own["header"] = own["header"] or session["header"]
        if absent := [kind for kind in SESSION_TYPES if kind not in own["messages"]]:
            own["messages"] |= {kind: session["messages"][kind] for kind in absent}
            if not expected:
                names = ", ".join(session["messages"][kind]["name"] for kind in absent)
                yield f"it lacks {names}, taken from the standard"
        for tag, field in own["fields"].items():
            if field["type"] in _UNCODED_TYPES and "codes" in field:
                own["fields"][tag] = {"name": field["name"], "type": field["type"]}
                yield f"{field['name']} ({tag}) is a {field['type']}, so the values listed for it are ignored"
        own["header"] = self._members(own["header"])
        listed = set(self._tags_in(own["header"]))
        if absent := [tag for tag in _RESEND_TAGS if tag not in listed]:
            own["header"] += self._members(list(absent))
            names = " and ".join(own["fields"][tag]["name"] for tag in absent)
            yield f"its header lacks {names}, taken from the standard for resends"
        for name in list(own["components"]):
            own["components"][name] = self._members(own["components"][name])
        own["messages"] = {
            kind: {"name": message["name"], "members": self._members(message["members"])}
            for kind, message in own["messages"].items()
        }
        logon = own["messages"]["A"]["members"]
        if own["begin_string"] == TRANSPORT and _DEFAULT_APPL_VER_ID not in self._tags_in(logon):
            logon += self._members([_DEFAULT_APPL_VER_ID])
            yield "its Logon lacks DefaultApplVerID, which FIXT needs"
        yield from self._notes

    def _members(self, written: list[Ref], within: tuple[str, ...] = ()) -> list[Ref]:
        members: list[Ref] = []
        rest = written[::-1]
        while rest:
            ref = rest.pop()
            name, required, group = split_ref(ref)
            if name.startswith("@"):
                self._supply_component(name[1:])
                members.append(ref)
                continue
            if name in within:
                continue  # a count, listed again inside its own group
            self._supply_field(name)
            if group is None and self._is_count(name):
                if rest and isinstance(rest[-1], dict) and split_ref(rest[-1])[0] == name:
                    continue  # the count, listed again before its own group
                group = self._entries_after(name, rest)
            members.append(
                {name + "!" * required: self._members(group, (*within, name))}
                if group
                else name + "!" * required
            )
        return members

    def _supply_field(self, tag: str) -> None:
        if tag not in self.own["fields"]:
            self.own["fields"][tag] = next(
                each["fields"][tag] for each in self.standards if tag in each["fields"]
            )

    def _supply_component(self, name: str) -> None:
        components = self.own["components"]
        if name not in components:
            components[name] = next(
                each["components"][name] for each in self.standards if name in each["components"]
            )
            components[name] = self._members(components[name])

    def _is_count(self, tag: str) -> bool:
        field = self.own["fields"][tag]
        return field["type"] == "NUMINGROUP" or (field["name"].startswith("No") and field["type"] == "INT")

    def _entries_after(self, count: str, rest: list[Ref]) -> list[Ref]:
        """For a count that is listed as a plain field: what follows it and belongs in its group."""
        known = self._known_group(count)
        tags = set(self._tags_in(known))
        group: list[Ref] = []
        while rest and split_ref(rest[-1])[0] in tags:
            group.append(rest.pop())
        if known:
            name = self.own["fields"][count]["name"]
            self._notes[
                f"{name} ({count}) is listed as a plain field; it is read as the count of a group"
            ] = None
        return group or known

    def _known_group(self, count: str) -> list[Ref]:
        """A group's members where it is a group: elsewhere in this dictionary, or in the standard."""
        if not self._counts:
            self._counts = _standard_groups(self.own["version"]) | _groups_in(self.own)
        return self._counts.get(count, [])

    def _tags_in(self, members: list[Ref], depth: int = 0) -> Iterator[str]:
        for name, _, group in map(split_ref, members if depth < MAX_GROUP_DEPTH else []):
            yield name
            inner = (
                each["components"].get(name[1:]) for each in (self.own, *self.standards) if name[0] == "@"
            )
            yield from self._tags_in(group or next(filter(None, inner), []), depth + 1)


@cache
def _standard_groups(version: str) -> dict[str, list[Ref]]:
    each_version = (_groups_in(standard(each)) for each in (*OLDER[::-1], LATEST, version))
    return {count: members for groups in each_version for count, members in groups.items()}


def _groups_in(definition: Definition) -> dict[str, list[Ref]]:
    """Each group's members, by the tag of its count."""
    lists = [*definition["components"].values(), *(one["members"] for one in definition["messages"].values())]
    return dict(found for members in lists for found in _groups(members))


def _groups(members: list[Ref]) -> Iterator[tuple[str, list[Ref]]]:
    for name, _, group in map(split_ref, members):
        if group:
            yield name, group
            yield from _groups(group)


def _check_nesting(definition: Definition, origin: str) -> None:
    depths: dict[str, int] = {}

    def deepest(members: list[Ref], within: tuple[str, ...]) -> int:
        found = 0
        for name, _, group in map(split_ref, members):
            if name in within:
                raise BadInputError(f"{origin}: the component {name[1:]} contains itself.")
            if len(within) > MAX_COMPONENT_DEPTH:
                raise BadInputError(
                    f"{origin}: components nest deeper than the limit of {MAX_COMPONENT_DEPTH}."
                )
            if name.startswith("@") and name not in depths:
                depths[name] = deepest(definition["components"][name[1:]], (*within, name))
            found = max(found, depths.get(name, 0), 1 + deepest(group, within) if group else 0)
        return found

    layouts = {"the header": definition["header"]}
    for place, members in (
        layouts | {one["name"]: one["members"] for one in definition["messages"].values()}
    ).items():
        if deepest(members, ()) > MAX_GROUP_DEPTH:
            raise BadInputError(
                f"{origin}: {place} has groups nested deeper than the limit of {MAX_GROUP_DEPTH}."
            )
