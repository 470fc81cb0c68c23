import json

import pytest

from checklists.training.model import all_drills
from checklists.training.progress import changing_progress, progress_path, read_progress
from protocols.errors import StorageError
from tui.cli.dispatch import main


def store(data):
    progress_path().parent.mkdir(parents=True, exist_ok=True)
    progress_path().write_bytes(data)


def test_the_command_lists_every_drill_with_its_best_try(capsys):
    for hints in (2, 1, 3):
        with changing_progress(pytest.fail) as progress:
            progress.of("gap").note_solved(hints)
    assert main(["drills", "--json"]) == 0
    listed = {each["id"]: each for each in json.loads(capsys.readouterr().out)}
    assert [(name, each["title"]) for name, each in listed.items()] == [(d.id, d.title) for d in all_drills()]
    assert (listed["gap"]["solved"], listed["gap"]["fewest_hints"], listed["throttling"]["solved"]) == (
        3,
        1,
        0,
    )
    assert main(["drills"]) == 0
    assert "solved, 1 hint\n" in capsys.readouterr().out


@pytest.mark.parametrize(
    "damaged", [b"", b'{"drills": {"gap', b"[]", b"\xff\x00\x81", b'{"drills": 5}', b"[" * 9999], ids=range(6)
)
def test_a_damaged_file_is_told_of_and_never_lost(damaged):
    problems = []
    for number in (1, 2):
        store(damaged)
        assert not read_progress(problems.append).drills
        with changing_progress(problems.append) as progress:
            progress.of("gap").tries += 1
        assert f"kept as training.damaged-{number}.json" in problems[-1]
    assert [path.read_bytes() for path in progress_path().parent.glob("*.damaged-*")] == [damaged, damaged]
    assert read_progress(pytest.fail).of("gap").tries == 1


def test_a_newer_file_is_left_alone():
    store(b'{"format": 2, "drills": []}')
    with pytest.raises(StorageError, match="newer certdesk"), changing_progress(pytest.fail):
        pass
    assert progress_path().read_bytes() == b'{"format": 2, "drills": []}'


def test_a_file_saved_by_an_editor_keeps_what_is_not_known_here():
    store('{"drills": {"retired": {"solved": 1, "by": "me"}}}\r\n'.encode("utf-8-sig"))
    with changing_progress(pytest.fail) as progress:
        progress.tour_offered = True
    assert json.loads(progress_path().read_text("utf-8"))["drills"]["retired"]["by"] == "me"


@pytest.mark.parametrize(
    ("arguments", "words"), [(["throtling"], "Did you mean throttling?"), (["--seed", "1"], "needs a drill")]
)
def test_bad_arguments_are_named(arguments, words, capsys):
    assert main(["drills", *arguments]) == 2
    assert words in capsys.readouterr().err
