"""Standard output that cannot be written to."""

import os
import subprocess
from pathlib import Path

import pytest

from checklists.journal.results import RunResults
from checklists.journal.store import Journal, run_paths
from tests.support.processes import CERTDESK, STOPPABLE, serving, stop

PIPES = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
CASE = "MIT-117"
COMMANDS = [["--help"], ["schema"], ["run", "lse-native"]]


def certdesk(arguments, stdout):
    command = [*CERTDESK, *arguments]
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


@pytest.mark.parametrize(
    ("arguments", "expected"), [(["list"], 0), (["run", "--help"], 0), (["run", "lse-native"], 141)]
)
def test_a_closed_pipe_gets_one_line_and_never_looks_like_a_pass(arguments, expected):
    reader, writer = os.pipe()
    os.close(reader)
    try:
        status, [line] = certdesk(arguments, writer)
    finally:
        os.close(writer)
    assert status == expected and "closed the pipe" in line


def test_a_watch_goes_on_recording_when_its_reader_has_gone(tmp_path):
    profile = tmp_path / "watched.toml"
    command = [*STOPPABLE, "watch", "lse-fix", "--write-profile", str(profile)]
    with subprocess.Popen(command, text=True, **PIPES) as watch:
        try:
            assert any(line.startswith("Profile") for line in watch.stdout)
            watch.stdout.close()
            assert certdesk(["run", "lse-fix", CASE, "--profile", profile], subprocess.DEVNULL) == (0, [])
        finally:
            stop(watch)
        [line] = watch.stderr.read().splitlines()
    assert watch.returncode == 141 and "closed the pipe" in line
    verdicts = {}
    for path in run_paths():
        with Journal.open(path) as journal:
            verdicts[journal.header.mode] = RunResults(journal).case(CASE).verdict
    assert verdicts["watch"] == "passed"


def test_a_check_whose_reader_leaves_between_two_gateways_gets_one_line(tmp_path):
    with serving("lse-native", profile := tmp_path / "sim.toml"):
        command = [*CERTDESK, "check", "--profile", str(profile)]
        with subprocess.Popen(command, text=True, **PIPES) as check:
            assert "No order is sent" in check.stdout.readline()
            check.stdout.close()
            [line] = check.stderr.read().splitlines()
    assert check.returncode == 141 and "closed the pipe" in line


def test_the_null_device_is_no_terminal():
    status, [line] = certdesk(["open"], subprocess.DEVNULL)
    assert status == 2 and "needs a terminal" in line
