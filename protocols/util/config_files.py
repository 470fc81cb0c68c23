"""Reading the files that people edit: any common encoding, stated limits, and errors that name the place."""

import codecs
import copy
import locale
import os
import re
import tempfile
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import fields, is_dataclass
from functools import reduce
from operator import getitem
from pathlib import Path
from typing import Any, TypeVar, get_args

import yaml
from pydantic import BaseModel, ConfigDict, ValidationError

from protocols.errors import BadInputError
from protocols.util.text import did_you_mean

MAX_FILE_BYTES = 2_000_000
MAX_DEPTH = 32
MAX_NODES = 200_000  # counted with aliases expanded

_Parser: Any = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_CURLY_QUOTED = re.compile("“[^“”]*”|‘[^‘’]*’")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_YAML_MENDS = (("\t", " Indent with spaces, not tabs."), ("```", " Remove the lines of backticks."))
_UNKNOWN_KEY = ("extra_forbidden", "unexpected_keyword_argument")  # in a model, and in a dataclass

ModelT = TypeVar("ModelT", bound=BaseModel)


class Strict(BaseModel):
    """A part of a data file: a key that it does not know is a mistake."""

    model_config = ConfigDict(extra="forbid", populate_by_name=True, defer_build=True)


def marked_encoding(start: bytes) -> str | None:
    """The encoding that a byte-order mark, or the zero bytes of unmarked UTF-16, give away."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    if len(start) >= 4 and start[0] and start[2] and not start[1] and not start[3]:
        return "utf-16-le"
    if len(start) >= 4 and start[1] and start[3] and not start[0] and not start[2]:
        return "utf-16-be"
    return None


def read_text(path: Path) -> str:
    return decoded(read_bytes(path), path)


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(limit + 1)
    except OSError as error:
        raise BadInputError(f"{path}: {error.strerror}.") from None
    except ValueError:
        raise BadInputError(f"{path}: not a usable name for a file.") from None
    if len(content) > limit:
        raise BadInputError(f"{path}: larger than the limit of {limit:,} bytes.")
    return content


def decoded(content: bytes, path: Path) -> str:
    encoding = marked_encoding(content)
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise BadInputError(f"{path}: starts as {encoding} but is damaged. Save it as UTF-8.") from None
        text = _from_code_page(content, path)
    return re.sub("\r\n?", "\n", text).rstrip("\x1a")


def _from_code_page(content: bytes, path: Path) -> str:
    """This machine's code page, or else the Western one. A file names none, so no other is guessed."""
    if (own := codecs.lookup(locale.getencoding()).name) not in ("utf-8", "ascii", "cp1252"):
        with suppress(UnicodeDecodeError):
            return content.decode(own)
    # What is good UTF-8 stays so, as when a line was pasted in from another file.
    text = content.decode("utf-8", errors="surrogateescape")
    for number, line in enumerate(text.splitlines(), 1):
        said = re.sub(r"(^|\s)#.*", "", line)
        if re.search("[\udc80-\udcff]", said) and re.search("[^\x00-\x7f\udc91-\udc94\udca0]{3}", said):
            raise BadInputError(f"{path}, line {number}: neither UTF-8 nor Western text. Save it as UTF-8.")
    return re.sub(
        "[\udc80-\udcff]", lambda byte: bytes([ord(byte[0]) & 0xFF]).decode("cp1252", "replace"), text
    )


def write_whole(path: Path, text: str) -> None:
    """A reader sees the old file or the whole new one. Only its owner can read it."""
    draft = None
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        handle, draft = tempfile.mkstemp(dir=path.parent, prefix=".", suffix=".part")
        with os.fdopen(handle, "w", encoding="utf-8", errors="replace") as file:
            file.write(text)
        Path(draft).replace(path)
    except OSError as error:
        if draft:
            Path(draft).unlink(missing_ok=True)
        raise BadInputError(f"Cannot write {path}: {error.strerror}.") from None


def read_yaml(path: Path) -> dict[str, Any]:
    return parse_yaml(read_text(path), str(path))


def parse_yaml(text: str, origin: str) -> dict[str, Any]:
    """Every scalar is read as text, so Y, N, 001 and 1.10 stay as written."""
    # A word processor's spaces and quotes would otherwise become part of a value, and go out on the wire.
    text = text.replace("\xa0", " ")
    try:
        data = _document(text, origin)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        written = text.split("\n")[error.problem_mark.line :][:1] if error.problem_mark else []
        mend = next(
            (words for start, words in _YAML_MENDS if "".join(written).lstrip(" ").startswith(start)), ""
        )
        raise BadInputError(f"{origin}{line}: not valid YAML: {error.problem}.{mend}") from None
    except yaml.YAMLError as error:
        raise BadInputError(f"{origin}: not valid YAML: {str(error).splitlines()[0]}.") from None
    if not isinstance(data, dict):
        raise BadInputError(f"{origin}: expected keys and values at the top level.")
    return data


def _document(text: str, origin: str) -> Any:
    """Built from the parser's events, so that deep nesting and alias bombs are refused as they come."""
    total = 0
    start: Any
    value: Any
    items: list[Any] = []  # of the innermost open list or mapping
    opened: list[tuple[Any, int, list[Any]]] = []  # start event, nodes before it, its parent's items
    anchored: dict[str, tuple[Any, int]] = {}  # value, nodes in it
    for event in yaml.parse(text, _Parser):
        if isinstance(event, yaml.ScalarEvent):
            curly = not event.style and _CURLY_QUOTED.fullmatch(event.value)
            start, nodes, value = event, 1, event.value[1:-1] if curly else event.value
            total += 1
        elif isinstance(event, yaml.CollectionStartEvent):
            opened.append((event, total, items))
            total, items = total + 1, []
            if len(opened) > MAX_DEPTH:
                raise _refusal(origin, event, f"nested deeper than the limit of {MAX_DEPTH} levels")
            continue
        elif isinstance(event, yaml.CollectionEndEvent):
            start, before, parent = opened.pop()
            value = _mapping(items, start, origin) if isinstance(event, yaml.MappingEndEvent) else items
            nodes, items = total - before, parent
        elif isinstance(event, yaml.AliasEvent):
            if event.anchor not in anchored:
                raise _refusal(origin, event, "not valid YAML: found undefined alias")
            start, (value, nodes) = None, anchored[event.anchor]
            total += nodes
        elif isinstance(event, yaml.DocumentStartEvent) and items:
            raise _refusal(origin, event, "not valid YAML: found a second document")
        else:
            continue
        if total > MAX_NODES:
            raise _refusal(origin, event, f"more than the limit of {MAX_NODES:,} values, counting aliases")
        if start and start.anchor:
            if start.anchor in anchored:
                raise _refusal(origin, start, f"&{start.anchor} is given twice")
            anchored[start.anchor] = value, nodes
        items.append(value)
    return items[0] if items else None


def _mapping(items: list[Any], start: Any, origin: str) -> dict[str, Any]:
    keys = items[::2]
    try:
        mapping = dict(zip(keys, items[1::2], strict=True))
    except TypeError:
        raise _refusal(origin, start, "not valid YAML: a list or a mapping cannot be a key") from None
    if len(mapping) < len(keys):
        raise _refusal(
            origin, start, f"{Counter(keys).most_common(1)[0][0] or 'an empty key'} is given twice"
        )
    return mapping


def _refusal(origin: str, event: Any, reason: str) -> BadInputError:
    return BadInputError(f"{origin}, line {event.start_mark.line + 1}: {reason}.")


def merged(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """Mappings merge key by key; anything else is replaced whole."""
    result = dict(base)
    for key, value in changes.items():
        both_mappings = isinstance(value, dict) and isinstance(result.get(key), dict)
        result[key] = merged(result[key], value) if both_mappings else value
    return result


def validated(model: type[ModelT], data: object, origin: str, under: Sequence[str] = ()) -> ModelT:
    """Build a model, or say which key is wrong and how it is likely mended."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        if (mended := _in_proper_case(model, data, error)) is not None:
            return validated(model, mended, origin, under)
        # A misspelt key also shows as a missing one; the misspelling is the useful half.
        first = min(error.errors(), key=lambda found: found["type"] not in _UNKNOWN_KEY)
        key = ".".join([*under, *_labelled(data, first["loc"])]) or "the top level"
        if first["type"] in _UNKNOWN_KEY:
            reason = "is not a known key." + did_you_mean(str(first["loc"][-1]), _known_keys(model, set()))
        elif first["type"] == "missing":
            reason = "is missing. Add it."
        else:
            reason = f"is not usable: {first['msg'].removeprefix('Value error, ').rstrip('.')}."
        raise BadInputError(f"{origin}: {key} {reason}") from None


def _in_proper_case(model: type[BaseModel], data: Any, error: ValidationError) -> Any:
    """A copy with the letter case of keys and keywords put right, or None if that is not what is wrong."""
    known, mended, changes = set(_known_keys(model, set())), copy.deepcopy(data), 0
    for found in error.errors():
        with suppress(LookupError, TypeError, AttributeError):
            holder, key = reduce(getitem, found["loc"][:-1], mended), found["loc"][-1]
            if found["type"] in _UNKNOWN_KEY and key != (proper := str(key).lower()) and proper in known:
                holder.update(merged(holder, {proper: holder.pop(key)}))
                changes += 1
            elif found["type"] == "literal_error" and holder[key] != (word := holder[key].lower()):
                holder[key] = word
                changes += 1
    return mended if changes else None


def _labelled(data: Any, location: Sequence[str | int]) -> Iterator[str]:
    """Name a list entry by its id, or by its place counted from 1."""
    for part in location:
        if isinstance(data, list) and isinstance(part, int) and part < len(data):
            data = data[part]
            yield str(data["id"]) if isinstance(data, dict) and "id" in data else str(part + 1)
        else:
            data = data.get(part) if isinstance(data, dict) else None
            yield str(part)


def _known_keys(annotation: Any, seen: set[type]) -> Iterator[str]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel) and annotation not in seen:
        seen.add(annotation)
        for name, field in annotation.model_fields.items():
            yield field.alias or name
            yield from _known_keys(field.annotation, seen)
    elif isinstance(annotation, type) and is_dataclass(annotation) and annotation not in seen:
        seen.add(annotation)
        for part in fields(annotation):
            yield part.name
            yield from _known_keys(part.type, seen)
    for inner in get_args(annotation):
        yield from _known_keys(inner, seen)
