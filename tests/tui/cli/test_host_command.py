"""`certdesk host` as a script runs it, with clients on FIX engines that we did not write."""

import ctypes
import json
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from pathlib import Path
from xml.etree import ElementTree

import pytest

from tests.support.processes import STOPPABLE, certdesk, stop
from tui.cli.dispatch import main

# Wine 8 has no text for WSAECONNABORTED. That crashes QuickFIX in its socket code, which certdesk never uses.
_CRASHES_QUICKFIX = sys.platform == "win32" and ctypes.FormatError(10053) == "<no description>"
ENGINES = ("fixcore",) if _CRASHES_QUICKFIX else ("quickfix", "fixcore")
ROOT = Path(__file__).parents[3]


@contextmanager
def hosting(*arguments):
    command = [*STOPPABLE, "host", *map(str, arguments)]
    with subprocess.Popen(
        command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, encoding="utf-8"
    ) as host:
        try:
            assert "Hosting" in host.stdout.readline()
            yield host
        finally:
            host.kill()


def test_two_other_engines_pass_the_unattended_cases_on_the_settings_written_for_them(tmp_path):
    clients = [word for engine in ENGINES for word in ("--client", engine)]
    junit = tmp_path / "host.xml"
    with ExitStack() as stack:
        host = stack.enter_context(
            hosting("fix44", *clients, "--unattended", "--write-sheet", tmp_path, "--junit", junit)
        )
        for engine in ENGINES:
            path = (tmp_path / engine if len(ENGINES) > 1 else tmp_path) / "quickfix.cfg"
            settings = (
                path.read_text().replace("HeartBtInt=30", "HeartBtInt=2").replace("Interval=5", "Interval=3")
            )
            path.write_text(settings.replace("Path=", f"Path={path.parent}/"))
            command = [sys.executable, "-m", "tests.support.client_engines", engine, str(path)]
            stack.callback(
                stack.enter_context(subprocess.Popen(command, stdin=subprocess.PIPE, cwd=ROOT)).kill
            )
        output = host.stdout.read()
        assert host.wait() == 0, output
    cases = list(ElementTree.parse(junit).iter("testcase"))
    assert len(cases) == len(ENGINES) * 9
    assert [
        child.tag for case in cases for child in case if child.tag in ("failure", "error", "skipped")
    ] == []


def test_it_serves_until_stopped_and_stores_verdicts_as_they_come(tmp_path):
    profile = tmp_path / "client.toml"
    with hosting("lse-fix", "--write-profile", profile) as host:
        assert certdesk("run", "lse-fix", "MIT-130", "--profile", profile).returncode == 0
        stop(host)
        output = host.stdout.read()
        assert (host.wait(), "passed  MIT-130" in output) == (0, True)
    report = json.loads(certdesk("report", output.split("--run ")[1].split()[0], "--format", "json").stdout)
    assert {case["id"] for case in report["cases"] if case["verdict"] == "passed"} == {"MIT-104A", "MIT-130"}


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["fix44", "--client", "A", "--client", "A"], "Two clients have the id A"),
        (["fix44", "--client", "A B"], "is no id"),
        (["fix44", "--unattended", "--case", "HOST-07"], "HOST-07 of fix44 needs the client's operator"),
        (["fix44", "--client-ca", "ca.pem"], "--client-ca needs --tls"),
        (["fix44", "--junit", "nowhere/host.xml"], "there is no folder"),
        (["meff-fix", "--client", "T901"], "Give a --profile for each client"),
    ],
)
def test_bad_input_is_named_and_leaves_no_run(arguments, words, capsys, home):
    assert main(["host", *arguments, "--no-screen"]) == 2
    assert words in capsys.readouterr().err
    assert not list(home.glob("runs/*"))
