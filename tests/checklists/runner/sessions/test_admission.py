"""A case passes only on what the session admitted, in a run and when its log is graded."""

import json
import re

import pytest

from protocols.fix.codec import wrap
from tests.support.venue import real_venue
from tests.support.virtual import run_virtually
from tui.cli.dispatch import main

CASE = "MIT-117"
FORGERIES = {
    "SenderCompID (49) is OTHER": (rb"49=FGW", b"49=OTHER"),
    "too low": (rb"\x0134=\d+", b"\x0134=1"),
    "MsgSeqNum (34) is missing": (rb"\x0134=\d+", b""),
    "SendingTime (52)": (rb"\x0152=[^\x01]*", b""),
    "BeginString (8) is FIX.4.4": (rb"FIXT\.1\.1", b"FIX.4.4"),
    "ExecType (150) appears twice": (rb"(\x01150=.)", b"\\1\x01150=8"),
}


def forged(raw, change):
    if b"\x0135=8\x01" not in raw:
        return raw
    version, _, body = re.sub(*change, raw[:-7]).split(b"\x01", 2)
    return wrap(version[2:].decode(), body)


async def run_case(change=None):
    async with real_venue("lse-fix") as venue, venue.desk() as desk:
        gateway = venue.exchange.gateways["trading"]
        encode = gateway.encode
        gateway.encode = lambda *message: forged(encode(*message), change) if change else encode(*message)
        result = await desk.run_case(CASE)
        return result, [event for event in desk.recorder.journal.events() if event.message]


@pytest.mark.parametrize("words", FORGERIES)
def test_a_forged_report_passes_no_step_and_the_step_says_why(words):
    result, _ = run_virtually(run_case(FORGERIES[words]))
    assert result.verdict != "passed"
    assert words in result.reason


@pytest.fixture(scope="module")
def good_traffic():
    return []


@pytest.mark.parametrize("words", [None, *FORGERIES])
def test_nor_does_it_in_a_log(words, good_traffic, tmp_path, capsys):
    if not good_traffic:
        good_traffic += [event.message.raw for event in run_virtually(run_case())[1]]
    log = tmp_path / "fix.log"
    log.write_bytes(b"\n".join(forged(raw, FORGERIES[words]) if words else raw for raw in good_traffic))
    main(["grade", "lse-fix", str(log), "--json"])
    verdicts = {case["id"]: case["verdict"] for case in json.loads(capsys.readouterr().out)["cases"]}
    assert (verdicts.get(CASE) == "passed") == (words is None)
