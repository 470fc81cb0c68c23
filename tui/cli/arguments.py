"""What several commands take, and how they load it. The start screen needs none of it, so it imports late."""

import argparse
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from protocols.errors import BadInputError
from tui.cli.output import is_terminal

if TYPE_CHECKING:
    from checklists.cases.model import Checklist
    from checklists.profile.model import Profile


def add_checklist(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("checklist", metavar="CHECKLIST", help="an id from certdesk list, or a file")


def add_required_profile(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--profile", metavar="P", required=True, help="a profile's name or file")
    parser.add_argument("--checklist", metavar="C", help="by default the one that the profile names")


def add_dictionary(parser: argparse.ArgumentParser) -> None:
    words = "QuickFIX XML or FIX Orchestra; give it twice for transport and application"
    parser.add_argument("--dictionary", metavar="FILE", type=Path, action="append", default=[], help=words)


def add_pace(parser: argparse.ArgumentParser) -> None:
    words = "the simulator's share of the guide's long waits, by default 0.1"
    parser.add_argument("--pace", type=_pace, help=words)


def _pace(text: str) -> float:
    with suppress(ValueError):
        if 0 < float(text) <= 1:
            return float(text)
    raise argparse.ArgumentTypeError("must be a number above 0 and at most 1, such as 0.5")


def checklist_and_profile(arguments: argparse.Namespace) -> "tuple[Checklist, Profile | None]":
    """With no checklist given, it is the one that the profile names."""
    if arguments.profile and getattr(arguments, "pace", None):
        raise BadInputError("--pace is for the built-in simulator. A profile has its own.")
    return _load(arguments.checklist, arguments.profile, getattr(arguments, "dictionary", ()))


def profile_with_checklist(name: str, checklist_name: str | None = None) -> "tuple[Checklist, Profile]":
    checklist, profile = _load(checklist_name, name)
    if profile is None:
        raise BadInputError("--profile needs a profile's name or file.")
    return checklist, profile


def _load(
    checklist_name: str | None, profile_name: str | None, dictionary: Sequence[Path] = ()
) -> "tuple[Checklist, Profile | None]":
    from checklists.catalog import load_checklist
    from checklists.profile.model import load_profile, named_checklist

    if not profile_name:
        return load_checklist(checklist_name or "", dictionary), None
    checklist = load_checklist(checklist_name or named_checklist(profile_name), dictionary)
    return checklist, load_profile(profile_name, checklist)


def at_terminal() -> bool:
    return is_terminal(sys.stdin)


def need_terminal(what: str) -> None:
    if not at_terminal():
        raise BadInputError(f"{what} needs a terminal.")
