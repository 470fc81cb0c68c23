"""Asking for a password on the terminal, while the sessions that are up go on with their heartbeats."""

import asyncio
import getpass
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress

from checklists.runner.sessions.passwords import Prompt
from protocols.util.text import visible
from tui.cli.arguments import at_terminal


def terminal_prompt() -> Prompt | None:
    return ask_password if at_terminal() else None


async def ask_password(question: str) -> str | None:
    answer: Future[str | None] = Future()
    answer.set_running_or_notify_cancel()

    def read() -> None:
        typed = None
        with suppress(EOFError, OSError, UnicodeError):
            typed = getpass.getpass(f"{visible(question)}: ")
        if typed is None:
            print(file=sys.stderr)
        answer.set_result(typed)

    with _echo_restored():
        # A daemon, so that Ctrl+C need not wait for Enter.
        threading.Thread(target=read, daemon=True).start()
        return await asyncio.wrap_future(answer)


@contextmanager
def _echo_restored() -> Iterator[None]:
    if sys.platform == "win32":
        yield
    else:
        import termios

        before = termios.tcgetattr(sys.stdin)
        try:
            yield
        finally:
            termios.tcsetattr(sys.stdin, termios.TCSANOW, before)
