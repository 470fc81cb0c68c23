"""Carrying an edit through its case, so that later steps follow the order that was really sent."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from checklists.cases.model import Send
from checklists.judge.namespace import Namespace
from checklists.runner.ids import DRAWS_AN_ID
from protocols.errors import BadInputError
from protocols.message import to_decimal, to_text

_MAX_ALIASES = 10


def implied_settings(send: Send, changes: Mapping[str, Any], namespace: Namespace) -> dict[str, str]:
    """The profile's values that would have given the edited fields, by their paths.

    A field that is a plain name, such as `$main.id`, gives that name its new value. A price that is counted
    from an instrument's reference moves the reference by as much as the price was moved.
    """
    settings: dict[str, str] = {}
    for written, value in _edited(send.fields, changes):
        if DRAWS_AN_ID.search(written):
            continue
        with suppress(BadInputError):
            old, new = namespace.value(written), to_text(value)
            numbers = to_decimal(old), to_decimal(new)
            if not new or new == to_text(old) or (numbers[0] is not None and numbers[0] == numbers[1]):
                continue
            if path := _path_of(written, namespace):
                if isinstance(old, str) or numbers[1] is not None or path.endswith(".id"):
                    settings.setdefault(path, new)
            elif numbers[0] is not None and numbers[1] is not None:
                for name in _counted_from(written, namespace):
                    moved = namespace.name(name).reference + numbers[1] - numbers[0]
                    settings.setdefault(f"instruments.{name}.reference", to_text(moved))
    return {path: new for path, new in settings.items() if not _redefines(send, path, new, namespace)}


def _redefines(send: Send, path: str, new: str, namespace: Namespace) -> bool:
    """An edit may not move the fields that define the case, or it would pass by changing the question."""
    trial = namespace.with_settings({path: new})
    for wanted in send.must.values():
        with suppress(BadInputError):
            if trial.value(wanted) != namespace.value(wanted):
                return True
    return False


def _edited(written: Any, changes: Any) -> Iterator[tuple[str, Any]]:
    """Each expression with the value that now stands in its place, in groups too."""
    if isinstance(written, dict) and isinstance(changes, Mapping):
        for name in (name for name in written if name in changes):
            yield from _edited(written[name], changes[name])
    elif isinstance(written, list) and isinstance(changes, list):
        for entry, changed in zip(written, changes, strict=False):
            yield from _edited(entry, changed)
    elif isinstance(written, str) and written.startswith("$") and not isinstance(changes, list | dict):
        yield written, changes


def _path_of(written: str, namespace: Namespace) -> str:
    """The profile's value that an expression merely names, through any derived names."""
    checklist, profile = namespace.checklist, namespace.profile
    name = written.removeprefix("$").strip()
    for _ in range(_MAX_ALIASES):
        if name in checklist.values or name in profile.values:
            return f"values.{name}"
        if not isinstance(alias := checklist.derived.get(name), str):
            break
        name = alias.removeprefix("$").strip()
    instrument, _, key = name.partition(".")
    named = instrument in namespace.name("instruments") and instrument not in namespace.refs
    return f"instruments.{name}" if named and key.isidentifier() else ""


def _counted_from(written: str, namespace: Namespace) -> Iterator[str]:
    """The instruments whose reference the expression follows one for one."""
    before = to_decimal(namespace.value(written))
    for name, values in namespace.name("instruments").items():
        if (reference := to_decimal(values.get("reference"))) is not None and before is not None:
            trial = namespace.with_settings({f"instruments.{name}.reference": to_text(reference + 1)})
            if to_decimal(trial.value(written)) == before + 1:
                yield name
