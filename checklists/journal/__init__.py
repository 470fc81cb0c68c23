"""A run on disk, and recording into it."""

from checklists.journal.store import Journal, find_run

__all__ = ["Journal", "find_run"]
