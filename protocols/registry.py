"""The venues that certdesk knows: built in, in the user's config folder, or in an installed package.

A venue has up to three parts: its protocols, its simulator and its checklists. Each part is a Python package,
though it need hold no Python, and `lse.fix` names the module or data file `fix` in the venue `lse`.
Of two venues with one name the first found is taken, so that nothing can replace a built-in one.
"""

import importlib
import importlib.util
import re
import sys
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType
from typing import Literal, NamedTuple, TypeAlias, get_args

from protocols.errors import BadInputError, CertdeskError
from protocols.util.folders import config_folder

ENTRY_POINT_GROUP = "certdesk.venues"

Part: TypeAlias = Literal["protocols", "simulator", "checklists"]

_NAME = re.compile(r"[a-z0-9]\w*", re.ASCII | re.IGNORECASE)
_ROOT = Path(__file__).parent.parent


class Package(NamedTuple):
    name: str
    folder: Path


@dataclass(frozen=True)
class Venue:
    name: str
    origin: Literal["built in", "config folder", "installed"]
    parts: Mapping[Part, Package]

    def files(self, part: Part, pattern: str) -> list[Path]:
        return sorted(self.parts[part].folder.glob(pattern)) if part in self.parts else []

    def module(self, part: Part, name: str) -> ModuleType | None:
        if not self.files(part, f"{name}.py"):
            return None
        package = self.parts[part]
        if self.origin == "built in":
            return importlib.import_module(f"{package.name}.{name}")
        try:
            if self.origin == "config folder":
                _make_importable(package)
            return importlib.import_module(f"{package.name}.{name}")
        except CertdeskError:
            raise
        except Exception as error:
            raise BadInputError(f"{package.folder / name}.py cannot be loaded: {error!r}") from error


def venues() -> dict[str, Venue]:
    found: dict[str, Venue] = {}
    for venue in (*built_in_venues(), *_in_config_folder(), *_installed()):
        found.setdefault(venue.name, venue)
    return found


def venue_of(name: str) -> Venue | None:
    """The venue that `<venue>.<name>` belongs to."""
    venue, _, rest = name.partition(".")
    if not _NAME.fullmatch(rest):
        return None
    # Looking through the installed packages takes time, which a built-in venue need not cost.
    return next((each for each in built_in_venues() if each.name == venue), None) or venues().get(venue)


def venue_module(part: Part, name: str) -> ModuleType | None:
    """The module that `<venue>.<name>` names, or None if there is none."""
    venue = venue_of(name)
    return venue.module(part, name.partition(".")[2]) if venue else None


def _venue_folders(parent: Path) -> list[Path]:
    return sorted(path for path in parent.glob("*") if _NAME.fullmatch(path.name) and path.is_dir())


@cache
def built_in_venues() -> list[Venue]:
    parts: dict[str, dict[Part, Package]] = {}
    for part in get_args(Part):
        for folder in _venue_folders(_ROOT / part / "venues"):
            parts.setdefault(folder.name, {})[part] = Package(f"{part}.venues.{folder.name}", folder)
    return [Venue(name, "built in", packages) for name, packages in parts.items()]


def _in_config_folder() -> Iterator[Venue]:
    for folder in _venue_folders(config_folder() / "venues"):
        name = folder.name.lower()
        yield Venue(name, "config folder", dict.fromkeys(get_args(Part), Package(f"certdesk_{name}", folder)))


@cache
def _installed() -> list[Venue]:
    """An entry point's name is the venue's, and its value is the package. Nothing in it is run yet."""
    from importlib.metadata import entry_points  # slow to load, and the first screen does without it

    found = []
    for entry in sorted(entry_points(group=ENTRY_POINT_GROUP), key=lambda each: each.name):
        top, *inner = entry.module.split(".")
        spec = importlib.util.find_spec(top)
        for folder in list(spec.submodule_search_locations or [])[:1] if spec else []:
            package = Package(entry.module, Path(folder, *inner))
            found.append(Venue(entry.name.lower(), "installed", dict.fromkeys(get_args(Part), package)))
    return found


def _make_importable(package: Package) -> None:
    """A folder in the config folder is on no import path, and its modules may import each other."""
    if package.name not in sys.modules:
        spec = ModuleSpec(package.name, None, is_package=True)
        spec.submodule_search_locations = [str(package.folder)]
        sys.modules[package.name] = importlib.util.module_from_spec(spec)
