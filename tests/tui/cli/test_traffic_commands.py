"""`decode`, `grade`, `export` and `watch`, as a script would use them."""

import asyncio
import base64
import gzip
import json
import os
import subprocess
import sys
import tomllib
from contextlib import suppress
from pathlib import Path

import pytest
import tomlkit
from fixcore.message import Group
from fixcore.transport import SocketInitiator

from checklists.api.desk import simulated
from checklists.api.watch import NICENESS
from checklists.catalog import load_checklist
from checklists.journal.results import RunResults
from checklists.journal.store import Journal, find_run
from checklists.monitor.violations import faults_in
from protocols.settings import split_address
from simulator.venues.lse.reference import TRADER_GROUP
from tests.simulator.test_interop import Peer, filled_in, message, session_settings
from tests.support.processes import STOPPABLE, stop
from tests.support.traffic import fix
from tests.support.watching import COMMON, LIMIT
from tui.cli.dispatch import main

US, THEM = ("ACME", "LSEFGW"), ("LSEFGW", "ACME")
DAY = [
    fix("A", 1, "98=0|108=30|554=Secret#1|1137=9", ids=US),
    fix("A", 1, "98=0|108=30|1409=0|1137=9", ids=THEM),
    fix("D", 2, f"11=A|{LIMIT}|58=\x1b[2J", ids=US),
    fix("8", 2, "11=A|37=O1|17=E1|150=0|39=0|151=100|14=0", ids=THEM),
    fix("F", 3, f"11=A|41=A|37=O1|{COMMON}", ids=US),
    fix("8", 3, "11=A|41=A|37=O1|17=E2|150=4|39=4|151=0|14=0", ids=THEM),
]


@pytest.fixture
def log(tmp_path):
    (tmp_path / "day.log").write_bytes(b"started\n" + b"\n".join(DAY))
    return str(tmp_path / "day.log")


@pytest.mark.parametrize("form", [[], ["--brief"], ["--json"]])
def test_decode_shows_no_password_and_no_escape(log, capsys, form):
    assert main(["decode", log, *form]) == 0
    out, errors = capsys.readouterr()
    assert "NewOrderSingle" in out
    assert "Secret" not in out
    assert "\x1b" not in out
    assert "6 messages read. 1 line skipped." in errors


def test_decode_reads_gzip_from_standard_input():
    command = [sys.executable, "-m", "tui", "decode", "-", "--json", "--checklist", "lse-fix"]
    done = subprocess.run(command, input=gzip.compress(b"".join(DAY)), capture_output=True, check=True)
    found = [json.loads(line) for line in done.stdout.splitlines()]
    assert [(one["gateway"], one["direction"], one["type"]) for one in found[2:4]] == [
        ("trading", "out", "D"),
        ("trading", "in", "8"),
    ]
    logon, *rest = (base64.b64decode(one["raw"]) for one in found)
    assert (logon[:-4], rest) == (DAY[0].replace(b"Secret#1", b"*" * 8)[:-4], list(DAY[1:]))
    assert int(logon[-4:-1]) == sum(logon[:-7]) % 256  # the old checksum would tell of the password


def test_grade_makes_a_run_that_reports_and_exports(log, capsys, tmp_path):
    assert main(["grade", "lse-fix", log, "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    traced = {case["id"]: case for case in report["cases"] if case["verdict"] != "not-run"}
    assert {case_id: case["verdict"] for case_id, case in traced.items()} == {
        "MIT-104A": "passed",
        "MIT-117": "passed",
    }
    assert [one["type"] for one in traced["MIT-117"]["messages"]] == ["D", "8", "F", "8"]
    assert [(fault["fault"], len(fault["evidence"])) for fault in report["faults"]] == [
        ("ClOrdID used twice", 2)
    ]
    for form in ("md", "html"):
        main(["report", "last", "--format", form])
        assert "ClOrdID A was used before" in capsys.readouterr().out
    with Journal.open(find_run(report["run"])) as journal:
        assert (journal.header.mode, journal.header.rehearsal) == ("graded", False)
    assert main(["export", "last", "-o", str(tmp_path / "day.pcap")]) == 0
    assert main(["grade", "lse-fix", str(tmp_path / "day.pcap")]) == 0
    out = capsys.readouterr().out
    assert "2 passed" in out
    assert "ClOrdID A was used before" in out


def test_a_session_can_be_given_its_gateway(log, capsys):
    assert main(["grade", "lse-fix", log, "--gateway", "drop_copy=LSEFGW"]) == 0
    out, errors = capsys.readouterr()
    assert "read as drop_copy" in errors
    assert "MIT-117" not in out


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["grade", "meff-binary", "LOG"], "No messages in"),
        (["grade", "lse-fix", "LOG", "--gateway", "trade=X"], "Did you mean trading?"),
        (["decode", "absent.log"], "absent.log: No such file"),
        (["watch", "lse-fix", "--port", "65535"], "Cannot listen on 127.0.0.1:65536"),
    ],
)
def test_bad_input_gets_one_message_and_makes_no_run(log, capsys, home, arguments, words):
    assert main([log if word == "LOG" else word for word in arguments]) == 2
    assert words in capsys.readouterr().err
    assert not list(home.glob("runs/*.sqlite"))


async def test_a_fixcore_client_earns_the_cases_that_it_performs_and_no_others(tmp_path):
    path = tmp_path / "watched.toml"
    watch = await start_watch("--write-profile", path)
    try:
        await watch.stdout.readuntil(b"Profile:")
        await trade_with_fixcore(tomllib.loads(path.read_text())["gateways"]["trading"])
        await watch.stdout.readuntil(b"MIT-102")
        with Journal.open(find_run("last")) as journal:
            verdicts = {name: case.verdict for name, case in RunResults(journal).cases.items() if case.latest}
            assert verdicts == dict.fromkeys(["MIT-104A", "MIT-117", "MIT-102"], "passed")
            assert list(faults_in(journal)) == []
    finally:
        stop(watch)
        out, _ = await watch.communicate()
    assert (watch.returncode, b"3 passed" in out) == (0, True)


@pytest.mark.skipif(sys.platform != "linux", reason="finds the relay's process in /proc")
@pytest.mark.parametrize("built_in", [False, True])
async def test_a_watch_gives_way_to_its_relay_unless_it_is_the_venue_too(tmp_path, built_in):
    async with simulated(load_checklist("lse-fix")) as data:
        (path := tmp_path / "venue.toml").write_text(tomlkit.dumps(data))
        watch = await (start_watch() if built_in else start_watch("--profile", path))
        try:
            await watch.stdout.readuntil(b"Watching")
            relay = child_of(watch.pid)
            ours, watchs, relays = (os.getpriority(os.PRIO_PROCESS, pid) for pid in (0, watch.pid, relay))
        finally:
            stop(watch)
            await watch.communicate()
    assert (watchs, relays) == (ours if built_in else min(ours + NICENESS, 19), ours)


async def start_watch(*flags):
    command = [*STOPPABLE, "watch", "lse-fix", *map(str, flags)]
    return await asyncio.create_subprocess_exec(*command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE)


def child_of(pid):
    for stat in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):  # a process may end meanwhile
            if int(stat.read_bytes().rpartition(b")")[2].split()[1]) == pid:
                return int(stat.parent.name)
    raise AssertionError(f"{pid} has no child")


async def trade_with_fixcore(table):
    """A limit order that rests, its cancel, and a market order."""
    host, port = split_address(table["addresses"][0])
    where = {"ConnectionType": "initiator", "SocketConnectHost": host, "SocketConnectPort": port}
    firm = Peer(table["password"])
    settings = session_settings(
        SenderCompID=table["sender_comp_id"], TargetCompID=table["target_comp_id"], **where
    )
    initiator = SocketInitiator(settings, firm)
    await initiator.start()
    try:
        session = initiator.sessions[await firm.next()]

        async def ask(kind, tags):
            request = message(kind, {48: 100001, 22: 8, 54: 1, 60: "20260105-09:00:00.000", **tags})
            for party, source, role in [(TRADER_GROUP, "D", 76), (0, "P", 3), (0, "P", 122), (3, "P", 12)]:
                request.add_group(453, filled_in(Group(), {448: party, 447: source, 452: role}))
            await session.send_app(request)
            return await firm.next()

        terms = {38: 100, 1138: 100, 581: 3, 528: "P", 59: 0}
        order = await ask("D", {11: "X1", 40: 2, 44: "99.5", **terms})
        await ask("F", {11: "X2", 41: "X1", 37: order[37]})
        await ask("D", {11: "X3", 40: 1, **terms})
    finally:
        await initiator.stop()
