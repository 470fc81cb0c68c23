"""Files as release 0.2 stored them. Every later release must open them whole, so never edit the samples."""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

from checklists.api.drill import open_exercise
from checklists.training.model import find_drill
from checklists.training.tries import tries_folder
from tests.support.virtual import clock, virtual
from tui.cli.dispatch import main

SAMPLES = Path(__file__).with_name("2")
DIGEST = "05e0d537c81f271310c4de83450da2c75f17a935c03d42e8a1d0087308eb945b"


def test_a_run(tmp_path, capsys):
    path = tmp_path / "old.sqlite"
    with closing(sqlite3.connect(path)) as database:
        database.executescript((SAMPLES / "run.sql").read_text("utf-8"))
    assert main(["report", str(path), "--format", "json"]) == 1
    report = json.loads(capsys.readouterr().out)
    verdicts = [(case["id"], case["verdict"]) for case in report["cases"]]
    assert verdicts == [("MIT-102", "passed"), ("MIT-130", "blocked"), ("MIT-133", "skipped")]
    check = report["verification"]
    assert (check["problems"], check["digest"], check["judged_again"]) == ([], DIGEST, 2)
    assert {"Refused message", "Missed heartbeat"} <= {finding["kind"] for finding in report["findings"]}
    assert (len(report["sent_by_hand"]), report["changes"][0]["new"]) == (1, "101")
    [signing] = report["sign_off"]
    assert signing["total"] == 55 and signing["prerequisites"][0]["ticked"]


def test_a_try_at_a_drill(capsys):
    tries_folder().mkdir(parents=True)
    shutil.copy(SAMPLES / "try.json", tries_folder())
    assert main(["drills", "--results", "--json"]) == 0
    [row] = json.loads(capsys.readouterr().out)
    assert (row["trainee"], row["drill"], row["hints"], row["solved"]) == (
        "Desk 2",
        "wrong-comp-id",
        1,
        False,
    )


@virtual
async def test_a_users_drill():
    async with open_exercise(find_drill(str(SAMPLES / "drill.yaml")), 1, clock) as exercise:
        await exercise.stage()
        assert exercise.answer(exercise.settings.listed()["trading", "target_comp_id"])
