"""QuickFIX's data dictionary format, read into a definition."""

from protocols.dictionary.definition import (
    APPL_VER_IDS,
    LATEST,
    TRANSPORT,
    Definition,
    FieldDefinition,
    Ref,
    begin_string_of,
    standard,
)
from protocols.dictionary.names import code_name, field_tag, plain_name
from protocols.dictionary.xml_file import Element, XmlFile


def read_quickfix(file: XmlFile, others: dict[str, str]) -> Definition:
    """`others` gives the tags of the fields that the files before this one define, by name."""
    return _Reader(file, others).definition()


class _Reader:
    def __init__(self, file: XmlFile, others: dict[str, str]) -> None:
        self.file, self.root = file, file.root
        self.version = self._version()
        self.fields: dict[str, FieldDefinition] = {}
        self.tags = dict(others)
        self.component_names = {each["name"] for each in self.root.within("components")}

    def definition(self) -> Definition:
        for element in self.root.within("fields"):
            self._field(element)
        definition = Definition(
            version=self.version,
            begin_string=begin_string_of(self.version),
            header=self._members(self.root.within("header")),
            fields=self.fields,
            components={
                each["name"]: self._members(each.children) for each in self.root.within("components")
            },
            messages={},
        )
        for element in self.root.within("messages"):
            kind, name = element["msgtype"], plain_name(element["name"])
            if not kind or not name:
                raise self.file.refusal(element, "a message needs both a name and a msgtype")
            if kind in definition["messages"]:
                self.file.mend(element, f"MsgType {kind} is defined twice; the later one is used")
            definition["messages"][kind] = {"name": name, "members": self._members(element.children)}
        return definition

    def _version(self) -> str:
        root = self.root
        if root["type"].upper() == "FIXT" or (root["major"], root["minor"]) == ("1", "1"):
            return TRANSPORT
        pack = root["servicepack"].strip("0")
        version = f"FIX.{root['major']}.{root['minor'].upper()}{pack and f'SP{pack}'}"
        if version in APPL_VER_IDS:
            return version
        if root["major"].lower() == "latest" or root["major"] == "5":
            return LATEST
        raise self.file.refusal(root, "major and minor name no FIX version from 4.0 to 5.0 SP2")

    def _field(self, element: Element) -> None:
        tag, name = field_tag(self.file, element, element["number"]), element["name"]
        if not plain_name(name):
            raise self.file.refusal(element, f"the field {tag} has no name")
        if self.tags.get(name, tag) in self.fields and self.tags.get(name, tag) != tag:
            self.file.mend(element, f"{name} names both {self.tags[name]} and {tag}; messages get the first")
        else:
            self.tags[name] = tag
        field = self.fields.setdefault(tag, {"name": plain_name(name), "type": element["type"].upper()})
        if field["name"] != plain_name(name):
            self.file.mend(element, f"tag {tag} is both {field['name']} and {name}; it is shown as the first")
        for value in element.children:
            if value.kind == "value" and value["enum"]:
                field.setdefault("codes", {})[value["enum"]] = code_name(value["description"])

    def _members(self, elements: list[Element]) -> list[Ref]:
        members: list[Ref] = []
        for element in elements:
            mark = "!" if element["required"].upper() in ("Y", "YES", "TRUE") else ""
            if element.kind == "component":
                if self._has_component(element):
                    members.append(f"@{element['name']}{mark}")
            elif element.kind == "group" and element.children:
                members.append({self._tag(element) + mark: self._members(element.children)})
            elif element.kind in ("field", "group"):
                members.append(self._tag(element) + mark)
        return members

    def _has_component(self, element: Element) -> bool:
        name = element["name"]
        if name in self.component_names:
            return True
        if name in ("StandardHeader", "StandardTrailer"):
            return False
        if not any(name in each["components"] for each in self._standards()):
            raise self.file.refusal(element, f"the component {name:.60} is used but not defined")
        self.file.mend(element, f"the component {name} is used but not defined; the standard's is taken")
        self.component_names.add(name)
        return True

    def _tag(self, element: Element) -> str:
        name = element["name"]
        if name not in self.tags:
            known = [self.fields.items(), *(each["fields"].items() for each in self._standards())]
            found = (
                tag for fields in known for tag, field in fields if field["name"].lower() == name.lower()
            )
            if (tag := next(found, None)) is None:
                reason = (
                    f"the field {name:.60} is used but not defined. Add it, with its number, under <fields>"
                )
                raise self.file.refusal(element, reason)
            self.file.mend(element, f"{name} is used but not defined; it is taken as tag {tag}")
            self.tags[name] = tag
        return self.tags[name]

    def _standards(self) -> list[Definition]:
        return [standard(version) for version in (self.version, LATEST) if version != TRANSPORT]
