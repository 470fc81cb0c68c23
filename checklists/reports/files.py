"""Saving a file so that it appears whole, or what was there before stays as it was."""

import os
from collections.abc import Callable
from io import TextIOWrapper
from pathlib import Path
from typing import BinaryIO, TextIO

from checklists.journal.store import SUFFIX
from protocols.errors import BadInputError


def save_whole(path: Path, what: str, write: Callable[[BinaryIO], object]) -> None:
    """`what` names the content in an error, as in "the report"."""
    target, cannot = Path(os.path.realpath(path)), f"Cannot save {what} as {path}"
    if target.suffix == SUFFIX:
        raise BadInputError(f"{cannot}: that is the name of a run. Choose another.")
    try:
        if path.is_dir():
            raise BadInputError(f"{cannot}: it is a folder. Name a file in it.")
        if path.exists() and not path.is_file():  # a pipe or a device cannot be replaced
            with path.open("wb") as out:
                write(out)
            return
        if not target.parent.is_dir():
            raise BadInputError(f"{cannot}: there is no folder {target.parent}.")
        draft = target.with_name(f".certdesk-{os.urandom(4).hex()}.part")
        try:
            with draft.open("wb") as out:
                write(out)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise BadInputError(f"{cannot}: {error.strerror or error}.") from None


def write_utf8(out: BinaryIO, write: Callable[[TextIO], object]) -> None:
    text = TextIOWrapper(out, "utf-8", newline="")
    try:
        write(text)
    finally:
        text.detach()
