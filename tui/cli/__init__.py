"""The command line."""

from tui.cli.dispatch import main

__all__ = ["main"]
