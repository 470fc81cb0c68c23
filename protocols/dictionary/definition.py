"""A whole FIX dictionary as plain data: its tags, codes, components and messages, with no help or roles.

The standard's versions are stored in this form, and a counterparty's XML is read into it. It is JSON as it
stands, so a run can keep the dictionary that it was made with.
"""

import json
from functools import cache
from pathlib import Path
from typing import NotRequired, TypeAlias, TypedDict

from protocols.errors import BadInputError

MAX_GROUP_DEPTH = 8
TRANSPORT = "FIXT.1.1"
APPL_VER_IDS = {
    "FIX.4.0": "2",
    "FIX.4.1": "3",
    "FIX.4.2": "4",
    "FIX.4.3": "5",
    "FIX.4.4": "6",
    "FIX.5.0": "7",
    "FIX.5.0SP1": "8",
    "FIX.5.0SP2": "9",
}
"""Each version of the standard, oldest first, with its code in ApplVerID (1128)."""
LATEST = "FIX.5.0SP2"
OLDER = ("FIX.4.4", "FIX.4.2")
"""Between them these have the tags that the latest version has dropped."""
SESSION_TYPES = ("0", "1", "2", "3", "4", "5", "A")
STANDARD_FOLDER = Path(__file__).with_name("standard")

Ref: TypeAlias = str | dict[str, list["Ref"]]
"""A member: a tag such as `55`, a component such as `@Instrument`, or a group as `{count's tag: members}`.
Any of them ends in `!` if it is required."""


class FieldDefinition(TypedDict):
    name: str
    type: str
    """As QuickFIX names it, such as CHAR or UTCTIMESTAMP."""
    codes: NotRequired[dict[str, str]]


class MessageDefinition(TypedDict):
    name: str
    members: list[Ref]


class Definition(TypedDict):
    version: str
    """Of the business messages, such as FIX.5.0SP2. Empty until it is known, if the files do not say."""
    begin_string: str
    header: list[Ref]
    fields: dict[str, FieldDefinition]
    """By tag."""
    components: dict[str, list[Ref]]
    messages: dict[str, MessageDefinition]
    """By MsgType."""


def begin_string_of(version: str) -> str:
    return TRANSPORT if version.startswith("FIX.5") else version


def only_begin_string(fields: dict[str, FieldDefinition]) -> str:
    """The version before FIXT that is the one value listed for tag 8, if there is such a one."""
    codes = list(fields["8"].get("codes", {})) if "8" in fields else []
    return codes[0] if len(codes) == 1 and codes[0] in APPL_VER_IDS and codes[0] < "FIX.5" else ""


def split_ref(ref: Ref) -> tuple[str, bool, list[Ref] | None]:
    """The tag or `@component`, whether it is required, and a group's members."""
    written, members = (ref, None) if isinstance(ref, str) else next(iter(ref.items()))
    return (written[:-1], True, members) if written[-1] == "!" else (written, False, members)


@cache
def standard(version: str) -> Definition:
    if version not in APPL_VER_IDS:
        raise BadInputError(f"There is no standard {version}. There are: {', '.join(APPL_VER_IDS)}.")
    definition: Definition = json.loads((STANDARD_FOLDER / f"{version}.json").read_bytes())
    return definition
