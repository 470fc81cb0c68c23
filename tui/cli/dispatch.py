"""The command line: finds the commands, runs one, and turns errors into a message and an exit status."""

import argparse
import importlib
import os
import pkgutil
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NoReturn, Protocol

from protocols.errors import CertdeskError
from protocols.util.text import visible
from tui.cli import commands
from tui.cli.output import WatchedOutput, prepare_streams
from tui.garbage import collect_seldom, importing
from tui.signals import termination_as_interrupt

BAD_INPUT = 2
INTERRUPTED = 130
PIPE_CLOSED = 141
"""As a shell reports SIGPIPE."""
_GIVE_A_VERDICT = frozenset({"run", "grade", "check", "report", "compare", "verify", "watch", "host"})
"""With status 0, one of these that was cut short would look like a pass. The others only print."""


class Commands(Protocol):
    """What argparse's `add_subparsers` returns."""

    def add_parser(self, name: str, **options: Any) -> argparse.ArgumentParser: ...


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(BAD_INPUT, f"{self.prog}: {visible(message)}. See {self.prog} --help.\n")


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object) -> None:
        from importlib.metadata import version

        print(f"certdesk {version('certdesk')}")
        parser.exit()


def build_parser(command: str | None = None) -> argparse.ArgumentParser:
    """With a `command`, only its module is imported, and the others are listed by their summaries."""
    parser = _Parser(
        prog="certdesk",
        description="Exchange certification scripts as guided checklists. With no command, the app opens.",
        epilog="Exit status: 0 when nothing failed or was blocked, 1 otherwise, 2 for bad input.",
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="print the version")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND")
    modules = {found.name for found in pkgutil.iter_modules(commands.__path__)}
    wanted = modules if command is None else modules & {commands.MODULES.get(command, command)}
    for name in sorted(wanted):
        importlib.import_module(f"{commands.__name__}.{name}").register(subparsers)
    for name, summary in commands.SUMMARIES.items():
        if name not in subparsers.choices:
            subparsers.add_parser(name, help=summary)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    collect_seldom()
    # Finding pydantic's plugins reads the metadata of every installed package.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    words = list(sys.argv[1:] if argv is None else argv)
    stdout, watched = sys.stdout, prepare_streams()
    try:
        try:
            status = _run(words)
        finally:
            if sys.stdout:
                sys.stdout.flush()
    except BaseException:
        # A failed write may surface as any error, or from inside a task.
        if not (watched and watched.failure):
            raise
        status = 0
    finally:
        sys.stdout = stdout
    return _output_failed(watched, words) if watched and watched.failure else status


def _command_in(words: list[str]) -> str:
    return next((word for word in words if not word.startswith("-")), "")


def _run(words: list[str]) -> int:
    words = ["open"] if words in ([], ["--"]) else words
    with termination_as_interrupt() as signals:
        try:
            with importing():
                parser = build_parser(_command_in(words))
            arguments = parser.parse_args(words)
            status: int = arguments.handler(arguments)
        except CertdeskError as error:
            _complain(str(error))
            return BAD_INPUT
        except KeyboardInterrupt:
            return 128 + signals[0] if signals else INTERRUPTED
    return status


def _output_failed(output: WatchedOutput, words: list[str]) -> int:
    if output.pipe_closed:
        _complain("The output was cut short, because its reader closed the pipe.")
        verdict_lost = _command_in(words) in _GIVE_A_VERDICT and {"-h", "--help"}.isdisjoint(words)
        return PIPE_CLOSED if verdict_lost else 0
    _complain(f"Cannot write the output: {output.failure and output.failure.strerror}.")
    return BAD_INPUT


def _complain(text: str) -> None:
    with suppress(OSError):
        print(f"certdesk: {visible(text)}", file=sys.stderr)
