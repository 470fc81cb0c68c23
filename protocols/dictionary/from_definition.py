"""A FIX definition as a dictionary's data, with our words laid over it.

A tag or MsgType of the standard has one name in every version and in every counterparty's dictionary: the
latest standard's. Checklists, profiles and the simulator can then say LastQty to a counterparty that says
LastShares. The dictionary's own spelling is kept, for showing and for typing.
"""

from collections.abc import Mapping
from typing import Any

from protocols.dictionary.definition import (
    APPL_VER_IDS,
    LATEST,
    TRANSPORT,
    Definition,
    FieldDefinition,
    Ref,
    split_ref,
    standard,
)
from protocols.dictionary.model import Code, FieldSpec, FieldType, Member

_ENVELOPE_TAGS = ("8", "9", "35", "10")
_YES_NO = {"Y": "Yes", "N": "No"}
_TYPES: dict[str, FieldType] = {
    **dict.fromkeys(("INT", "SEQNUM", "LENGTH", "TAGNUM", "DAYOFMONTH", "NUMINGROUP"), "int"),
    **dict.fromkeys(("FLOAT", "AMT", "PERCENTAGE", "PRICEOFFSET"), "decimal"),
    **dict.fromkeys(("QTY", "QUANTITY"), "qty"),
    **dict.fromkeys(("DATA", "XMLDATA"), "data"),
    **dict.fromkeys(("LOCALMKTDATE", "UTCDATE", "UTCDATEONLY", "DATE"), "date"),
    "PRICE": "price",
    "UTCTIMESTAMP": "time",
    "TIME": "time_s",
}


def field_spec(tag: str, field: FieldDefinition, name: str) -> FieldSpec:
    codes = field.get("codes") or (_YES_NO if field["type"] == "BOOLEAN" else None)
    return FieldSpec(
        name=name,
        spelling=field["name"],
        tag=int(tag),
        type=_TYPES.get(field["type"], "text"),
        fix_type=field["type"],
        codes={code: Code(text, "") for code, text in codes.items()} if codes else {},
    )


def dictionary_data(definition: Definition, words: dict[str, Any], *, keep_all: bool) -> dict[str, Any]:
    """`words` is a dictionary's data, whose names, help and summaries are matched by tag and MsgType.

    With `keep_all`, what it has and the definition lacks stays too, since a venue's code relies on it.
    """
    return _Builder(definition, words, keep_all).data()


class _Builder:
    def __init__(self, definition: Definition, words: dict[str, Any], keep_all: bool) -> None:
        self.definition, self.words, self.keep_all = definition, words, keep_all
        self.version, self.latest = standard(definition["version"]), standard(LATEST)
        self.names: dict[str, str] = {}
        self.components: dict[tuple[str, bool], list[Member]] = {}

    def data(self) -> dict[str, Any]:
        version, begin_string = self.definition["version"], self.definition["begin_string"]
        encoding = {**self.words.get("encoding", {}), "begin_string": begin_string, "version": version}
        if begin_string == TRANSPORT:
            encoding["appl_ver_id"] = APPL_VER_IDS[version]
        fields = self._fields()
        header = [ref for ref in self.definition["header"] if split_ref(ref)[0] not in _ENVELOPE_TAGS]
        whole = {"encoding": encoding, "header": self._members(header), "messages": self._messages()}
        return {**self.words, **whole, "fields": fields}

    def _fields(self) -> dict[str, Any]:
        written = self.words["fields"]
        worded = {field["tag"]: name for name, field in written.items() if "tag" in field}
        own, version, latest = self.definition["fields"], self.version["fields"], self.latest["fields"]
        # A log may hold a password whatever the dictionary says, and every message has an envelope.
        needed = {tag for tag, name in worded.items() if "secret" in written[name] or tag in _ENVELOPE_TAGS}
        fields = {name: written[name] for tag, name in worded.items() if self.keep_all or tag in needed}
        custom = []
        for tag, field in own.items():
            newest = latest.get(tag) or version.get(tag)
            known = tag in version or (newest and newest["name"].lower() == field["name"].lower())
            if tag in worded and (known or worded[tag] in fields):
                self.names[tag] = name = worded[tag]
                fields[name] = self._worded(self._spec(tag, field, name), written[name])
            elif known and newest and newest["name"] not in fields:
                self.names[tag] = name = newest["name"]
                fields[name] = self._spec(tag, field, name)
            else:
                custom.append(tag)
        for tag in custom:
            name = own[tag]["name"]
            self.names[tag] = name = f"{name}_{tag}" if name in fields or name.isdecimal() else name
            fields[name] = field_spec(tag, own[tag], name)
        return fields

    def _spec(self, tag: str, field: FieldDefinition, name: str) -> FieldSpec:
        spec = field_spec(tag, field, name)
        for other in (self.latest["fields"].get(tag), self.version["fields"].get(tag)):
            if other and other is not field:
                spec.aliases |= {text: code for code, text in other.get("codes", {}).items()}
        if tag in _ENVELOPE_TAGS:
            spec.codes = {}  # published lists of message types are seldom whole
        return spec

    def _worded(self, spec: FieldSpec, written: Mapping[str, Any]) -> dict[str, Any]:
        """The definition says which codes there are. We say what those that we know are called."""
        ours = {code: Code.written(text) for code, text in written.get("codes", {}).items()}
        aliases = {each.name: code for codes in (spec.codes, ours) for code, each in codes.items()}
        codes = {code: ours.get(code, each) for code, each in spec.codes.items()}
        data: dict[str, Any] = {
            **written,
            "spelling": spec.spelling,
            "fix_type": spec.fix_type,
            "only": None,
            "group": [],
        }
        data |= {"codes": codes or (ours if self.keep_all else {})}
        data |= {"aliases": spec.aliases | aliases | written.get("aliases", {})}
        if spec.type == "time_s" or "type" not in written:
            data["type"] = spec.type
        return data

    def _messages(self) -> dict[str, Any]:
        written = self.words["messages"]
        worded = {message["type"]: name for name, message in written.items()}
        messages = dict(written) if self.keep_all else {}
        version, latest = self.version["messages"], self.latest["messages"]
        for kind, message in sorted(
            self.definition["messages"].items(), key=lambda each: each[0] not in version
        ):
            newest = latest.get(kind) or version.get(kind)
            known = kind in version or (newest and newest["name"].lower() == message["name"].lower())
            if kind in worded and (known or self.keep_all):
                name, data = worded[kind], written[worded[kind]]
            else:
                name, data = newest["name"] if known and newest else message["name"], {}
                name = f"{name}_{kind}" if name in messages else name
            members = self._members(message["members"])
            messages[name] = {
                "sender": "both",
                **data,
                "type": kind,
                "spelling": message["name"],
                "fields": members,
            }
        return messages

    def _members(self, refs: list[Ref]) -> list[Member]:
        """Components are written out in place. Their members are shared, which keeps FIX 5.0 small."""
        members: list[Member] = []
        for name, required, group in map(split_ref, refs):
            if name[0] == "@":
                members += self._component(name[1:], required)
            else:
                members.append(Member(self.names[name], required, self._members(group) if group else []))
        return list({member.name: member for member in members}.values())

    def _component(self, name: str, required: bool) -> list[Member]:
        """What an optional component requires is optional too, as QuickFIX has it."""
        if (name, required) not in self.components:
            members = self._members(self.definition["components"][name])
            self.components[name, required] = [
                Member(each.name, False, each.members) if each.required and not required else each
                for each in members
            ]
        return self.components[name, required]
