import asyncio
import csv
import io
import json
import shutil
from pathlib import Path

import pytest

from checklists.api.drill import open_exercise
from checklists.training.model import all_drills, find_drill, user_drills_folder
from checklists.training.progress import read_progress
from checklists.training.tries import keep_try, tries_folder
from protocols.errors import BadInputError
from tests.support.venue import log_on
from tests.support.virtual import clock, virtual
from tui.cli.dispatch import main

OWN = """
title: Our own
checklist: fix44
profile: {gateways: {trading: {%s}}}
stage: [{do: It tries., session: logon, expect: {line: closed}, allows: refusal}]
complaint: No logon.
task: Mend it.
goal: {line: up}
hints: [Read the header.]
lesson: Check the ids.
"""
WRONG_ID = OWN % "target_comp_id: OTHER"


def test_the_config_folders_drills_are_listed_and_a_bad_one_is_named(capsys):
    user_drills_folder().mkdir(parents=True)
    for name, text in {"Ours.YML": WRONG_ID, "gap.yaml": WRONG_ID, "broken.yaml": "title: ["}.items():
        (user_drills_folder() / name).write_text(text)
    assert main(["drills", "--json"]) == 0
    printed = capsys.readouterr()
    assert json.loads(printed.out)[-1]["id"] == "ours"
    assert "broken.yaml" in printed.err and "a drill gap already" in printed.err
    assert find_drill("gap").title != "Our own" == find_drill("OURS").title


def test_six_drills_are_on_standard_fix():
    assert sum(drill.checklist in ("fix42", "fix44", "fix50sp2") for drill in all_drills()) >= 6


@virtual
async def test_a_drill_from_a_path_is_mended_in_the_profile_and_recorded(tmp_path, capsys):
    (path := tmp_path / "ours.yaml").write_text(WRONG_ID)
    async with open_exercise(find_drill(str(path)), 1, clock, "=First trainee") as exercise:
        await exercise.stage()
        exercise.take_hint()
        assert not await log_on(exercise.desk)
        await asyncio.sleep(75)
        exercise.settings.change(exercise.desk, ("trading", "target_comp_id"), "VENUE")
        assert await log_on(exercise.desk) and exercise.solved
        keep_try(exercise, pytest.fail)
        await asyncio.sleep(600)
    assert str(read_progress(pytest.fail).of("ours")) == "solved, 1 hint"
    assert main(["drills", "--results"]) == 0
    [row] = csv.DictReader(io.StringIO(capsys.readouterr().out))
    assert (row["trainee"], row["solved"], row["hints"]) == ("'=First trainee", "yes", "1")
    assert 75 <= float(row["seconds"]) < 90
    assert main(["drills", "--transcript", row["try"]]) == 0
    text = capsys.readouterr().out
    story = ["Customer: No logon.", "Hint 1: Read the header.", "set to VENUE", "← trading  Logon"]
    assert [text.index(part) for part in story] == sorted(text.index(part) for part in story)


@pytest.mark.parametrize("setting", ["Addresses: '127.0.0.1:1'", "password-env: HOME", "proxy: x"])
@virtual
async def test_a_drill_cannot_leave_its_simulator(tmp_path, setting):
    (path := tmp_path / "ours.yaml").write_text(OWN % setting)
    with pytest.raises(BadInputError, match="stays on its simulator"):
        async with open_exercise(find_drill(str(path)), 1, clock):
            pass


@virtual
async def test_a_try_that_never_began_leaves_nothing():
    async with open_exercise(find_drill("wrong-comp-id"), 1, clock):
        pass
    assert not list(tries_folder().iterdir())


@virtual
async def test_progress_of_format_1_goes_on_and_is_in_the_results(home, capsys):
    home.mkdir()
    shutil.copy(Path(__file__).parents[2] / "released/1/training.json", home)
    async with open_exercise(find_drill("gap"), 1, clock) as exercise:
        await exercise.stage()
    assert read_progress(pytest.fail).of("gap").model_dump() == {"tries": 4, "solved": 1, "fewest_hints": 2}
    main(["drills", "--results", "--json"])
    new, earlier = json.loads(capsys.readouterr().out)
    assert (new["solved"], earlier["solved"], earlier["hints"]) == (False, True, 2)
    assert "3, with 1 solved" in earlier["remark"]
