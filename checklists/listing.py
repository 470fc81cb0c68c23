"""Which checklists there are. The first screen needs no more, so ours are listed without YAML or pydantic."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from checklists.paths import user_checklists_folder
from protocols.errors import BadInputError

YAML_SUFFIXES = (".yaml", ".yml")
_LISTED_KEYS = re.compile(r'^(id|title|summary|order): "?(.*?)"?$', re.MULTILINE)


class Entry(NamedTuple):
    id: str
    title: str
    summary: str
    order: int
    built_in: bool


def built_in_paths() -> dict[str, Path]:
    paths = Path(__file__).parent.glob("venues/*/*.checklist.yaml")
    return {path.name.removesuffix(".checklist.yaml"): path for path in paths}


def user_paths() -> list[Path]:
    return sorted(path for path in user_checklists_folder().glob("*") if path.suffix.lower() in YAML_SUFFIXES)


def _built_in(path: Path) -> Entry:
    """Our own files keep each of these keys on one line, which a test holds them to."""
    keys = dict(_LISTED_KEYS.findall(path.read_text("utf-8")))
    return Entry(keys["id"], keys["title"], keys["summary"], int(keys["order"]), built_in=True)


def list_entries(on_problem: Callable[[str], None] = lambda text: None) -> list[Entry]:
    """A user's file that cannot be read is left out, and `on_problem` hears why."""
    entries = sorted(map(_built_in, built_in_paths().values()), key=lambda entry: entry.order)
    for path in user_paths():
        from checklists.catalog import read_listing

        try:
            entry = Entry(**dict(read_listing(path)))
            if any(entry.id == other.id for other in entries):
                raise BadInputError(f"{path}: the id {entry.id} is taken. Choose another.")
            entries.append(entry)
        except BadInputError as error:
            on_problem(str(error))
    return entries
