"""Commands with no screen end in good order, whichever signal reaches their process group."""

import os
import signal
import subprocess
import sys
from contextlib import contextmanager

import pytest

from checklists.journal import Journal, find_run
from tests.support.processes import CERTDESK

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no process groups to signal")


@contextmanager
def started(*arguments, before=()):
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    command = [*before, *CERTDESK, *arguments]
    with subprocess.Popen(command, encoding="utf-8", start_new_session=True, **pipes) as process:
        try:
            assert process.stdout.readline()
            yield process
        finally:
            process.kill()


@pytest.fixture(autouse=True)
def interruptible():
    """A suite that a script runs in the background would pass on its deafness to Ctrl+C."""
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, usual)


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_run_logs_out(name):
    with started("run", "fix44", "ORD-01", "TIF-06", "--pace", "1") as run:
        os.killpg(run.pid, getattr(signal, name))
        assert run.wait() == 128 + getattr(signal, name)
    with Journal.open(find_run("last")) as journal:
        sent = [event.message.name for event in journal.events() if event.direction == "out"]
    assert sent[-1] == "Logout"


@pytest.mark.parametrize(
    ("name", "clients"), [("SIGINT", []), ("SIGINT", ["--client", "A", "--client", "B"]), ("SIGHUP", [])]
)
def test_host_gives_its_summary(name, clients):
    with started("host", "fix44", *clients) as host:
        os.killpg(host.pid, getattr(signal, name))
        output = host.stdout.read()
        assert (host.wait(), "For the report" in output, "trouble" in output) == (0, True, False)


def test_under_nohup_a_closed_terminal_stops_nothing():
    with started("run", "fix44", "ORD-01", "ORD-02", "ORD-03", before=["nohup"]) as run:
        os.killpg(run.pid, signal.SIGHUP)
        assert "3 passed" in run.stdout.read()
        assert run.wait() == 0
