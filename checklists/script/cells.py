"""The messages that a cell spells out as `tag=value` or `Name=Value`. Anything less certain is prose."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Literal

from protocols.dictionary.dictionary import Dictionary
from protocols.dictionary.model import FieldSpec, MessageSpec

ANY_VALUE = "<any>"
"""Stands for a placeholder, such as `<unique id>` or `xxx`."""

# 40=2, Tag 40 = 2, OrdType=2, OrdType(40)=2 and 40 (OrdType) = 2
_KEY = re.compile(
    r"(?<![\w.])(?P<key>[A-Za-z]\w{0,60}|\d{1,6})(?: ?[(<\[] ?(?P<also>\w{1,60}) ?[)>\]])? ?= ?"
)
_CARET = re.compile(r"\^A(?![a-z])|\^")  # but not the A of ^Account=
_SEPARATOR = re.compile(r"[|;\n\x01␁]|<SOH>|,(?!\d{3}\b)|\.(?:\s|$)")
_PLACEHOLDER = re.compile(r"(?i)[<\[{(].*|x{2,}|\?+|\*|\.\.\.|…|any|unique")
_QUOTED = re.compile(r"""["“'‘]([^"”'’]*)["”'’]""")
_CHOICES = re.compile(r"(?i)\s+or\s+|\s*/\s*")
_NEGATION = re.compile(r"(?i)\b(no|not|never|without|neither|unless|if|either)\b|!=|<>|[<>]=")
_ASIDE = re.compile(r"\([^()]*\)")
_ABOUT_AN_EARLIER_ORDER = re.compile(r"(?i)\b(cancel|amend|replace|modif|status|quote)")
_MSG_TYPE_TAG = 35


@dataclass
class Spelt:
    """One message of a cell. Each field has its values to choose from, in the order written."""

    message: MessageSpec
    pairs: list[tuple[str, list[str]]] = field(default_factory=list)


def messages_in(cell: str, dictionary: Dictionary, sender: Literal["firm", "venue"]) -> list[Spelt]:
    """Nothing if the cell is prose: it has no pair, names a field that is unknown, or has an if or a not."""
    cell = _CARET.sub("|", cell)
    found = list(_KEY.finditer(cell))
    ends = [following.start() for _, following in pairwise(found)] + [len(cell)]
    groups: list[tuple[MessageSpec | None, list[tuple[str, list[str]]]]] = []
    prose = cell[: found[0].start()] if found else cell
    for key, end in zip(found, ends, strict=False):
        name = _field_name(key, dictionary)
        if name is None:
            return []
        spec = dictionary.field(name)
        values, rest = _values(cell[key.end() : end], spec)
        prose += f" {rest}"
        if spec.tag == _MSG_TYPE_TAG or name == "MsgType":
            message = _message(values[0], dictionary) if len(values) == 1 else None
            if message is None:
                return []
            if len(groups) == 1 and groups[0][0] is None:
                groups[0] = message, groups[0][1]
            else:
                groups.append((message, []))
        else:
            groups = groups or [(None, [])]
            groups[-1][1].append((name, values))
    if _NEGATION.search(_ASIDE.sub("", prose)):
        return []
    spelt = []
    for named, pairs in groups:
        message = named or _named_in(prose, dictionary, sender) or _implied(pairs, prose, dictionary, sender)
        if message is None or message.sender not in (sender, "both"):
            return []
        spelt += _split_at_repeats(message, pairs)
    return spelt


def without_secrets(cell: str, dictionary: Dictionary) -> str:
    for key in reversed(list(_KEY.finditer(cell))):
        if dictionary.field(_field_name(key, dictionary) or "").secret:
            cell = cell[: key.end()] + re.sub(r"^[^|\s\x01␁]+", "***", cell[key.end() :])
    return cell


def _field_name(key: re.Match[str], dictionary: Dictionary) -> str | None:
    """A tag says more surely than a name which field is meant."""
    texts = sorted(filter(None, (key["key"], key["also"])), key=lambda text: not text.isdecimal())
    return dictionary.known_as(texts[0])


def _values(text: str, spec: FieldSpec) -> tuple[list[str], str]:
    """The value or its alternatives, and the prose that follows."""
    text = text.lstrip(" ")
    if quoted := _QUOTED.match(text):
        return [quoted[1] or ANY_VALUE], text[quoted.end() :]
    end = separator.start() if (separator := _SEPARATOR.search(text)) else len(text)
    value, rest = text[:end].strip(), text[end:]
    if not value or (_PLACEHOLDER.fullmatch(value.split()[0]) and value not in spec.codes):
        return [ANY_VALUE], rest
    words = _ASIDE.sub("", value).replace(")", " ").strip()
    if spec.codes and len(choices := _CHOICES.split(words)) > 1:
        return [_code(choice, spec)[0] for choice in choices if choice], rest
    if spec.codes:
        code, more = _code(words, spec)
        return [code], f"{more} {rest}"
    if spec.tag == 58:  # Text is the one field that holds words
        return [value], rest
    first, _, more = words.partition(" ")
    return [first.replace(",", "") if spec.numeric else first], f"{more} {rest}"


def _code(words: str, spec: FieldSpec) -> tuple[str, str]:
    """A code by its value or by its name in any spelling, and the words that are left."""
    names = {_plain(code.name): code.name for code in spec.codes.values()}
    names |= {
        _plain(alias): spec.codes[code].name for alias, code in spec.aliases.items() if code in spec.codes
    }
    parts = words.split() or [""]
    if parts[0] in spec.codes:
        return parts[0], " ".join(parts[1:])
    for count in range(min(len(parts), 5), 0, -1):
        if name := names.get(_plain("".join(parts[:count]))):
            return name, " ".join(parts[count:])
    return parts[0], " ".join(parts[1:])


def _plain(text: str) -> str:
    """Cancelled and canceled are one word here."""
    return re.sub(r"[\W_]", "", text.lower()).replace("ll", "l")


def _message(text: str, dictionary: Dictionary) -> MessageSpec | None:
    named = (spec for spec in dictionary.messages.values() if _plain(text) in map(_plain, _names(spec)))
    return dictionary.by_type.get(text) or next(named, None)


def _names(spec: MessageSpec) -> list[str]:
    return [name for name in (spec.name, spec.spelling) if name]


def _named_in(prose: str, dictionary: Dictionary, sender: str) -> MessageSpec | None:
    """The longest name of a message that the words hold, as in New Order - Single."""
    words = [_plain(word) for word in re.findall(r"[^\W_]+", prose)]
    runs = {"".join(words[start : start + length]) for start in range(len(words)) for length in range(1, 7)}
    # A one-word name, such as Reject or Quote, is an ordinary word too.
    specs = (spec for spec in dictionary.messages.values() if spec.sender in (sender, "both"))
    found = [spec for spec in specs if not spec.name.istitle() and runs & set(map(_plain, _names(spec)))]
    return max(found, key=lambda spec: len(spec.name), default=None)


def _implied(
    pairs: Sequence[tuple[str, list[str]]], prose: str, dictionary: Dictionary, sender: str
) -> MessageSpec | None:
    """The message that has to be meant, where the cell gives fields alone."""
    roles = {dictionary.roles.field_roles.get(name) for name, _ in pairs}
    if sender == "venue":
        role = "cancel_reject" if roles & {"cxl_rej_reason", "cxl_rej_response_to"} else "execution_report"
        meant = role == "cancel_reject" or bool(roles & {"exec_type", "ord_status"})
    else:
        role = "new_order"
        meant = (
            "side" in roles and "orig_cl_ord_id" not in roles and not _ABOUT_AN_EARLIER_ORDER.search(prose)
        )
    return dictionary.roles.message_for(role, sender) if meant else None


def _split_at_repeats(message: MessageSpec, pairs: Sequence[tuple[str, list[str]]]) -> list[Spelt]:
    """`39=0, then 39=2` is two messages. A field of a repeating group may come twice in one."""
    single = {member.name for member in message.fields}
    spelt = [Spelt(message)]
    for name, values in pairs:
        if name in single and any(name == earlier for earlier, _ in spelt[-1].pairs):
            spelt.append(Spelt(message))
        spelt[-1].pairs.append((name, values))
    return spelt
