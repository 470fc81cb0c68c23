"""The released place of `open_desk`."""

from checklists.api.desk import open_desk

__all__ = ["open_desk"]
