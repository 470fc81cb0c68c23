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
from tui.terminal import MOST_BACKLOG, Backlog, as_utf8

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it needs a pseudo-terminal")
FAILING_HELP = """
import sys, tui.app, tui.screen

def fail(actions):
    password = "hunter" + str(2)
    raise KeyError(password)

tui.screen.Help = fail
sys.exit(tui.app.run_app())
"""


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
        assert await asyncio.wait_for(app.process.wait(), 30) == 128 + signal.SIGHUP
    assert (last_close().state, last_close().orderly) == ("closed", True)


@on_linux
async def test_an_error_that_the_app_got_over_leaves_no_trace_at_exit():
    async with terminal("-c", FAILING_HELP) as app:
        await app.paints("Quit")
        await app.answer("?", "The screen failed with KeyError")
        await app.quit()
        await app.writes(b"\x1b[?1049l")
        assert app.process.returncode == 0
        with pytest.raises(AssertionError, match="never painted"):
            await app.paints("hunter2", seconds=0.1)


@on_linux
def test_input_is_made_utf8_even_where_a_character_comes_in_two_reads():
    (terminal_end, keyboard), closed = os.pipe(), threading.Event()
    with as_utf8(terminal_end, closed.set) as keys:
        os.write(keyboard, b"\xffa\xc3")
        assert os.read(keys, 99).decode() == "\ufffda"
        os.write(keyboard, b"\xa9")
        assert os.read(keys, 99).decode() == "é"
        os.close(keyboard)
        assert closed.wait(30)
    os.close(terminal_end)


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
