"""QuickFIX's data dictionary format, read into a definition."""

from functools import cache

from protocols.dictionary.definition import (
    APPL_VER_IDS,
    LATEST,
    OLDER,
    TRANSPORT,
    Definition,
    FieldDefinition,
    Ref,
    begin_string_of,
    only_begin_string,
    split_ref,
    standard,
)
from protocols.dictionary.names import code_name, field_tag, plain_name
from protocols.dictionary.xml_file import Element, XmlFile

_SHORTEST_CUT_NAME = 12
"""A name as long as this that begins just one other is taken for it, cut off by a table's column."""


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
        if (named := only_begin_string(self.fields)) and self.version not in (named, TRANSPORT):
            if self.version:
                self.file.mend(
                    self.root, f"it says {self.version}, but its BeginString is {named}, which is taken"
                )
            self.version = named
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
        """Some publishers give their document's version and title here, and so no FIX version."""
        root, kind = self.root, self.root["type"].upper()
        if kind == "FIXT":
            return TRANSPORT
        pack = root["servicepack"].strip("0")
        version = f"FIX.{root['major']}.{root['minor']}{pack and f'SP{pack}'}"
        if root["major"].lower() == "latest":
            return LATEST
        return version if version in APPL_VER_IDS and kind in ("FIX", "") else ""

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
            if element.kind == "component" or self._names_a_component(element):
                if self._has_component(element):
                    members.append(f"@{element['name']}{mark}")
            elif element.kind in ("field", "group") and (tag := self._tag(element, required=bool(mark))):
                inner = self._members(element.children)
                members.append({tag + mark: inner} if inner else tag + mark)
        return members

    def _names_a_component(self, element: Element) -> bool:
        """As an empty <group name="Parties"/> does."""
        name = element["name"]
        if element.children or name in self.tags:
            return False
        return name in self.component_names or any(
            name in each["components"] for each in _standards(self.version)
        )

    def _has_component(self, element: Element) -> bool:
        name = element["name"]
        if name in self.component_names:
            return True
        if name in ("StandardHeader", "StandardTrailer"):
            return False
        if not any(name in each["components"] for each in _standards(self.version)):
            raise self.file.refusal(element, f"the component {name:.60} is used but not defined")
        self.file.mend(element, f"the component {name} is used but not defined; the standard's is taken")
        self.component_names.add(name)
        return True

    def _tag(self, element: Element, *, required: bool) -> str | None:
        name = element["name"]
        if name in self.tags:
            return self.tags[name]
        if tag := self._likely_tag(element):
            self.file.mend(element, f"{name} is used but not defined; it is taken as tag {tag}")
            self.tags[name] = tag
        elif required:
            reason = f"the field {name:.60} is used but not defined. Add it, with its number, under <fields>"
            raise self.file.refusal(element, reason)
        else:
            self.file.mend(element, f"{name:.60} is used but not defined; it is optional, and is left out")
        return tag

    def _likely_tag(self, element: Element) -> str | None:
        """That of a field of this name in the standard, or of one that the name is a slip for."""
        wanted = plain_name(element["name"]).lower()
        tags = _standard_tags(self.version) | {
            field["name"].lower(): tag for tag, field in self.fields.items()
        }
        if wanted in tags:
            return tags[wanted]
        if element.children:  # a group, named for its component or with a word added to its count
            parts = (each["components"].get(element["name"], []) for each in _standards(self.version))
            if count := next(
                (ref for members in parts for ref in members[:1] if isinstance(ref, dict)), None
            ):
                return split_ref(count)[0]
            counts = [name for name in tags if name.startswith("no") and name in wanted]
            return tags[max(counts, key=len)] if counts else None
        longer = [tag for tag, field in self.fields.items() if field["name"].lower().startswith(wanted)]
        longer = longer or list({tag for name, tag in tags.items() if name.startswith(wanted)})
        return longer[0] if len(longer) == 1 and len(wanted) >= _SHORTEST_CUT_NAME else None


def _standards(version: str) -> list[Definition]:
    return [standard(each) for each in (version, LATEST, *OLDER) if each in APPL_VER_IDS]


@cache
def _standard_tags(version: str) -> dict[str, str]:
    """By name, in small letters."""
    fields = (field for each in _standards(version)[::-1] for field in each["fields"].items())
    return {field["name"].lower(): tag for tag, field in fields}
