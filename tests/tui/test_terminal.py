"""The real app in a pseudo-terminal that stalls, closes, or sends what is not UTF-8."""

import asyncio
import io
import os
import signal
import sys
import threading
from contextlib import asynccontextmanager

import pytest

from checklists.journal.store import Journal, run_paths
from protocols.events import ConnectionEvent
from tests.benchmarks.measuring import terminal
from tui.terminal import MOST_BACKLOG, Backlog

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it needs a pseudo-terminal")


@asynccontextmanager
async def logged_on():
    async with terminal("-m", "tui", "open", "lse-native") as app:
        await app.paints("Quit")
        await app.answer("L", "Log on or out")
        await app.answer("\r", "● Up")
        yield app


def last_close():
    with Journal.open(run_paths()[0]) as journal:
        return list(journal.of_type(ConnectionEvent))[-1]


def notes():
    with Journal.open(run_paths()[0]) as journal:
        return [event.text for event in journal.of_kind("note")]


@on_linux
async def test_a_stalled_terminal_stops_nothing_and_sigterm_logs_out_and_restores_it():
    import termios

    async with logged_on() as app:
        termios.tcflow(app.theirs, termios.TCOOFF)
        os.write(app.ours, b"zh" * 40 + b"Ncaf\xe9 au lait\r")
        async with asyncio.timeout(60):
            while not notes():
                await asyncio.sleep(0.1)
        assert notes() == ["caf\ufffd au lait"]
        termios.tcflow(app.theirs, termios.TCOON)
        await app.paints("au lait")
        app.process.terminate()
        assert await app.process.wait() == 128 + signal.SIGTERM
        assert termios.tcgetattr(app.theirs)[3] & termios.ECHO
        await app.writes(b"\x1b[?1049l")
    assert (last_close().state, last_close().orderly) == ("closed", True)


@on_linux
async def test_a_closed_terminal_logs_out():
    async with logged_on() as app:
        app.hang_up()
        await asyncio.wait_for(app.process.wait(), 30)
    assert (last_close().state, last_close().orderly) == ("closed", True)


def test_a_long_stall_drops_frames_keeps_mode_switches_and_repaints():
    flowing, repainted, written = threading.Event(), threading.Event(), []

    class Stalled(io.StringIO):
        def write(self, text):
            flowing.wait()
            written.append(text)

    backlog = Backlog(Stalled(), repainted.set, pytest.fail)
    for text in ("\x1b[?25l", *["x" * 10_000] * 1000, "\x1b[?25h"):
        backlog.write(text)
    flowing.set()
    assert repainted.wait(30)
    backlog.close(30)
    assert "".join(written).replace("x", "") == "\x1b[?25l\x1b[?25h"
    assert len("".join(written)) < 3 * MOST_BACKLOG
