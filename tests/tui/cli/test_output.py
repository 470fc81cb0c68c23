"""Standard output that cannot be written to."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

COMMANDS = [["--help"], ["schema"], ["run", "lse-native"]]


def certdesk(arguments, stdout):
    command = [sys.executable, "-m", "tui", *arguments]
    done = subprocess.run(command, stdin=subprocess.DEVNULL, stdout=stdout, stderr=subprocess.PIPE, text=True)
    return done.returncode, done.stderr.splitlines()


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="it needs a device that is always full")
@pytest.mark.parametrize("arguments", COMMANDS)
def test_a_full_disk_gets_one_line(arguments):
    with Path("/dev/full").open("wb") as full:
        assert certdesk(arguments, full) == (
            2,
            ["certdesk: Cannot write the output: No space left on device."],
        )


def test_a_closed_pipe_gets_one_line():
    reader, writer = os.pipe()
    os.close(reader)
    try:
        status, [line] = certdesk(["schema"], writer)
    finally:
        os.close(writer)
    assert status == 0 and "closed the pipe" in line


def test_the_null_device_is_no_terminal():
    status, [line] = certdesk(["open"], subprocess.DEVNULL)
    assert status == 2 and "needs a terminal" in line
