"""The contract that users' scripts rely on."""

import base64
import json
import subprocess
import sys

import pytest

from tests.support.processes import certdesk, serving
from tui.cli.dispatch import main

CASE_COUNTS = {
    "lse-fix": 55,
    "lse-native": 44,
    "lse-gtp": 3,
    "meff-fix": 56,
    "meff-binary": 19,
    "euronext-warrants": 34,
    "smartpool": 111,
    "burgundy": 69,
    "fix42": 104,
    "fix44": 106,
    "fix50sp2": 106,
}


def printed(capsys, *arguments, status=0):
    assert main(arguments) == status
    return json.loads(capsys.readouterr().out)


def test_list(capsys):
    names = [item["id"] for item in printed(capsys, "list", "--json") if item["title"]]
    assert {name: len(printed(capsys, "list", name, "--json")) for name in names} == CASE_COUNTS
    assert {"MIT-104A", "MIT-105a"} <= {case["id"] for case in printed(capsys, "list", "lse-fix", "--json")}


def test_run_prints_the_cases_with_their_messages_and_report_prints_the_same(capsys):
    run = printed(capsys, "run", "lse-fix", "MIT-117", "--json")
    [case] = run["cases"]
    assert (run["checklist"], case["id"], case["verdict"], case["reason"]) == (
        "lse-fix",
        "MIT-117",
        "passed",
        None,
    )
    assert [(m["gateway"], m["direction"], m["type"]) for m in case["messages"]] == [
        ("trading", direction, kind) for direction, kind in zip(["out", "in"] * 3, "AAD8F8", strict=True)
    ]
    assert b"\x01554=****" in base64.b64decode(case["messages"][0]["raw"])
    assert printed(capsys, "report", "last", "--format", "json")["cases"] == run["cases"]
    assert [each["id"] for each in printed(capsys, "runs", "--json")] == [run["run"]]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "lse-fx"], "Did you mean lse-fix?"),
        (["run", "lse-fix", "MIT-999"], "no case MIT-999"),
        (["run", "lse-fix", "--pace", "0.5", "MIT-998"], "no case MIT-998"),
        (["run", "lse-fix", "--profile", "nowhere.toml"], "nowhere.toml"),
        (["report", "last"], "no runs yet"),
        (["profile", "lse-fix", "--session", "trading=1"], "--import"),
        (["profile", "lse-fix", "--save", ""], "name takes"),
        (["sim", "lse-fix", "--tls", __file__], "test_command_line.py cannot be used for TLS: PEM"),
        (["list", "\x1b[2J"], "\\x1b[2J"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(capsys, arguments, message):
    assert main(arguments) == 2
    [line] = capsys.readouterr().err.splitlines()
    assert message in line


def test_runs_says_when_there_are_none(capsys):
    assert main(["runs"]) == 0
    said = capsys.readouterr()
    assert (said.out, said.err[:17]) == ("", "There are no runs")


def test_a_capture_is_not_written_to_a_terminal(capsys, monkeypatch):
    printed(capsys, "run", "lse-fix", "MIT-117", "--json")
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    monkeypatch.setattr("tui.cli.output.has_console", lambda stream: True)
    assert main(["export", "last", "--output", "-"]) == 2
    assert capsys.readouterr().out == ""


def test_two_runs_against_one_simulator_and_then_none(tmp_path):
    profile = tmp_path / "sim.toml"
    with serving("lse-fix", profile):
        for _ in range(2):
            done = certdesk("run", "lse-fix", "MIT-105", "MIT-130", "MIT-500", "--profile", profile)
            assert (done.returncode, done.stderr) == (0, "")
            assert "3 passed in a rehearsal" in done.stdout
    profile.write_text(profile.read_text().replace("pace = 0.1", "pace = 0.001"))
    done = certdesk("run", "lse-fix", "MIT-117", "--profile", profile)
    assert (done.returncode, done.stderr) == (1, "")
    assert "connection refused" in done.stdout


def test_help_and_list_load_neither_textual_nor_quickfix():
    program = (
        "import sys; from tui.cli.dispatch import main, build_parser; build_parser('').format_help();"
        "main(['list']); main(['list', 'lse-fix']);"
        "sys.exit(' '.join({'textual', 'quickfix'} & set(sys.modules)) or 0)"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
