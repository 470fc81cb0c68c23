"""FIX Orchestra's repository format, read into a definition.

Orchestra can give one message several scenarios, such as a fill and a reject. A definition has one layout for
each, so it allows what any scenario allows, and requires what all of them require.
"""

import re
from collections.abc import Iterable

from protocols.dictionary.definition import (
    APPL_VER_IDS,
    LATEST,
    TRANSPORT,
    Definition,
    FieldDefinition,
    Ref,
    begin_string_of,
    only_begin_string,
    split_ref,
    standard,
)
from protocols.dictionary.names import field_tag, plain_name
from protocols.dictionary.xml_file import Element, XmlFile

_ENVELOPE = ("StandardHeader", "StandardTrailer")
_VERSION = re.compile(r"FIX[. ]?([45])\.?([0-4])[ ._]?(SP[12])?", re.IGNORECASE)


def read_orchestra(file: XmlFile) -> Definition:
    return _Reader(file).definition()


class _Reader:
    def __init__(self, file: XmlFile) -> None:
        self.file, self.root = file, file.root
        # Before version 1.0, groups stood among the components.
        self.parts = _by("id", [*self.root.within("components"), *self.root.within("groups")])
        self.code_sets = _by("name", self.root.within("codesets"))
        self.fields: dict[str, FieldDefinition] = {}

    def definition(self) -> Definition:
        for element in self.root.within("fields"):
            self._field(element)
        version = self._version()
        components = {self._name(same[0]): self._component(same) for same in self.parts.values()}
        header = components.pop("StandardHeader", [])
        components.pop("StandardTrailer", None)
        definition = Definition(
            version=version,
            begin_string=begin_string_of(version),
            header=header,
            fields=self.fields,
            components=components,
            messages={},
        )
        for kind, scenarios in _by("msgtype", self.root.within("messages")).items():
            if not kind:
                reason = "the message has no msgType, so this is not a dictionary of tag=value FIX"
                raise self.file.refusal(scenarios[0], reason)
            members = _united([self._members(each.within("structure")) for each in scenarios])
            definition["messages"][kind] = {"name": plain_name(scenarios[0]["name"]), "members": members}
        return definition

    def _version(self) -> str:
        if self.root["name"].upper().startswith("FIXT"):
            return TRANSPORT
        if "latest" in f"{self.root['name']} {self.root['version']}".lower():
            return LATEST
        for text in (self.root["version"], self.root["name"]):
            if (found := _VERSION.search(text)) and (
                version := f"FIX.{found[1]}.{found[2]}{(found[3] or '').upper()}"
            ) in APPL_VER_IDS:
                return version
        return only_begin_string(self.fields)

    def _field(self, element: Element) -> None:
        tag = field_tag(self.file, element, element["id"])
        code_sets = self.code_sets.get(element["codeset"] or element["type"], [])
        kind = (code_sets[0] if code_sets else element)["type"].upper()
        field = self.fields.setdefault(
            tag, {"name": plain_name(element["name"]) or f"Tag{tag}", "type": kind}
        )
        for code in (code for each in code_sets for code in each.children if code["value"]):
            field.setdefault("codes", {})[code["value"]] = plain_name(code["name"])

    def _name(self, part: Element) -> str:
        name = part["name"]
        return name if name in _ENVELOPE else f"{name}{part['id']}"

    def _component(self, scenarios: list[Element]) -> list[Ref]:
        members, first = _united([self._members(each.children) for each in scenarios]), scenarios[0]
        if first.kind != "group":
            return members
        count = next(
            (each["id"] for each in first.children if each.kind == "numingroup"), first["numingroupid"]
        )
        if not count:
            raise self.file.refusal(first, f"the group {first['name']:.60} has no numInGroup")
        # A reference to the group says whether it is required.
        return [{f"{self._tag(first, count)}!": members}]

    def _members(self, elements: Iterable[Element]) -> list[Ref]:
        members: list[Ref] = []
        for element in elements:
            mark = "!" if element["presence"] == "required" else ""
            if element["presence"] == "forbidden":
                continue
            if element.kind == "fieldref":
                members.append(self._tag(element, element["id"]) + mark)
            elif element.kind in ("componentref", "groupref"):
                if element["id"] not in self.parts:
                    self.file.mend(
                        element, f"the component {element['id']:.20} is not defined; it is left out"
                    )
                elif (name := self._name(self.parts[element["id"]][0])) not in _ENVELOPE:
                    members.append(f"@{name}{mark}")
        return members

    def _tag(self, element: Element, written: str) -> str:
        tag = field_tag(self.file, element, written)
        if tag not in self.fields:
            self.fields[tag] = standard(LATEST)["fields"].get(tag) or {"name": f"Tag{tag}", "type": "STRING"}
            self.file.mend(
                element, f"tag {tag} is used but not defined; it is {self.fields[tag]['name']} here"
            )
        return tag


def _by(attribute: str, elements: list[Element]) -> dict[str, list[Element]]:
    found: dict[str, list[Element]] = {}
    for element in elements:
        found.setdefault(element[attribute], []).append(element)
    return found


def _united(scenarios: list[list[Ref]]) -> list[Ref]:
    required = [{split_ref(ref)[0]: split_ref(ref)[1] for ref in members} for members in scenarios]
    names = dict.fromkeys(name for members in required for name in members)
    return [name + "!" * all(members.get(name) for members in required) for name in names]
