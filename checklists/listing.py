"""Where the checklists' files are, and how ours are listed.

The first screen needs no more than this, and must not wait for YAML or pydantic to load. So each built-in
venue repeats its checklists' titles in a listing.toml, which a test holds to the checklists themselves.
"""

import tomllib
from pathlib import Path
from typing import NamedTuple

from checklists.paths import user_checklists_folder
from protocols.registry import built_in_venues, venues

YAML_SUFFIXES = (".yaml", ".yml")
_VENUE_SUFFIX = ".checklist.yaml"


class Entry(NamedTuple):
    id: str
    title: str
    summary: str
    order: int
    built_in: bool


def built_in_paths() -> dict[str, Path]:
    paths = (path for venue in built_in_venues() for path in venue.files("checklists", f"*{_VENUE_SUFFIX}"))
    return {path.name.removesuffix(_VENUE_SUFFIX): path for path in paths}


def built_in_entries() -> list[Entry]:
    entries = (
        Entry(name, **keys, built_in=True)
        for venue in built_in_venues()
        for path in venue.files("checklists", "listing.toml")
        for name, keys in tomllib.loads(path.read_text("utf-8")).items()
    )
    return sorted(entries, key=lambda entry: entry.order)


def other_paths() -> list[Path]:
    """The user's own checklists, then those of venues in the config folder or in installed packages."""
    own = sorted(path for path in user_checklists_folder().glob("*") if path.suffix.lower() in YAML_SUFFIXES)
    added = (venue for venue in venues().values() if venue.origin != "built in")
    return [*own, *(path for venue in added for path in venue.files("checklists", f"*{_VENUE_SUFFIX}"))]
