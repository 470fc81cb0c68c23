"""Folders and files that only their owner may read. On Windows they inherit the user profile's rights."""

import os
import stat
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from checklists.paths import data_folder


def private_folder(folder: Path) -> Path:
    """Make a folder, with its parents. certdesk's own are also tightened if an older release made them."""
    for each in (*reversed(folder.parents), folder):
        own = each.is_relative_to(data_folder())
        if not each.is_dir():
            each.mkdir(0o700 if own or each == folder else 0o777, exist_ok=True)
        elif own:
            _shut_others_out(each)
    return folder


def private_file(path: Path) -> Path:
    """Create a file, or tighten one that exists. SQLite gives its -wal and -shm files the same rights."""
    if path.exists():
        _shut_others_out(path)
    else:
        os.close(os.open(path, os.O_CREAT | os.O_WRONLY, 0o600))
    return path


def lock_file(path: Path) -> Callable[[], None]:
    """Returns what releases it, as the process's end does. Raises TimeoutError if another holds it."""
    import filelock  # slow to import, and reading a short run needs no lock

    lock = filelock.FileLock(path, thread_local=False, mode=0o600)
    lock.acquire(blocking=False)
    return lock.release


def _shut_others_out(path: Path) -> None:
    with suppress(OSError):  # it is someone else's, or on a disk without such rights
        mode = stat.S_IMODE(path.stat().st_mode)
        if mode & 0o077 and not mode & stat.S_ISVTX:  # a shared folder such as /tmp is not ours to close
            path.chmod(mode & 0o700)
