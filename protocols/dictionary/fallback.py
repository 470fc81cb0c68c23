"""The standard's names, for the tags and message types that a venue's own dictionary leaves out."""

from functools import cache, lru_cache

from protocols.dictionary.definition import LATEST, OLDER, standard
from protocols.dictionary.from_definition import field_spec
from protocols.dictionary.model import FieldSpec

_VERSIONS = (LATEST, *OLDER)
_USER_DEFINED_TAGS = range(5000, 40000)


@lru_cache(maxsize=4096)
def standard_field(tag: str) -> FieldSpec | None:
    if not (tag.isascii() and tag.isdecimal()) or len(tag) > 5 or int(tag) in _USER_DEFINED_TAGS:
        return None
    found = next(filter(None, (standard(version)["fields"].get(tag) for version in _VERSIONS)), None)
    return field_spec(tag, found, found["name"]) if found else None


def standard_tag(name: str) -> str | None:
    return _tags().get(name.lower())


def standard_message_name(msg_type: str) -> str | None:
    found = standard(LATEST)["messages"].get(msg_type)
    return found["name"] if found else None


@cache
def _tags() -> dict[str, str]:
    fields = (each for version in _VERSIONS[::-1] for each in standard(version)["fields"].items())
    return {field["name"].lower(): tag for tag, field in fields}
