"""The command line: finds the commands, runs one, and turns errors into a message and an exit status."""

import argparse
import gc
import importlib
import io
import os
import pkgutil
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NoReturn, TypeAlias

from protocols.errors import CertdeskError
from protocols.util.text import visible
from tui.cli import commands

if TYPE_CHECKING:
    Commands: TypeAlias = argparse._SubParsersAction[Any]
else:
    Commands = Any

BAD_INPUT = 2
INTERRUPTED = 130


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(BAD_INPUT, f"{self.prog}: {visible(message)}. See {self.prog} --help.\n")


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object) -> None:
        from importlib.metadata import version

        print(f"certdesk {version('certdesk')}")
        parser.exit()


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="certdesk",
        description="Exchange certification scripts as guided checklists. With no command, the app opens.",
        epilog="Exit status: 0 when nothing failed or was blocked, 1 otherwise, 2 for bad input.",
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="print the version")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND")
    names = (found.name for found in pkgutil.iter_modules(commands.__path__))
    modules = [importlib.import_module(f"{commands.__name__}.{name}") for name in names]
    for module in sorted(modules, key=lambda module: module.ORDER):
        module.register(subparsers)
    return parser


def collect_seldom() -> None:
    """Importing, decoding and drawing make many objects, and at the usual threshold collecting slows them."""
    gc.set_threshold(10_000, 2, 500)  # a collection stops the screen, so each is short and a full one rare


def collect_again() -> None:
    """End a pause in collecting. What was made meanwhile counts as old, so no long collection follows."""
    if not gc.isenabled():
        gc.freeze()
        gc.unfreeze()
        gc.enable()


def main(argv: Sequence[str] | None = None) -> int:
    collect_seldom()
    # Finding pydantic's plugins reads the metadata of every installed package.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows gives a redirected stream its code page, which cannot hold every report.
            stream.reconfigure(encoding=stream.encoding if stream.isatty() else "utf-8", errors="replace")
    parser = build_parser()
    arguments = parser.parse_args(argv)
    if "handler" not in arguments:
        arguments = parser.parse_args(["open"])
    try:
        status: int = arguments.handler(arguments)
        sys.stdout.flush()
    except CertdeskError as error:
        print(f"certdesk: {visible(str(error))}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        # The reader has had enough, as `head` does. Keep the interpreter's last flush quiet.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    return status
