"""Opening the app, and a run in it."""

import pytest
from textual.color import Color

from checklists.api.desk import open_desk
from checklists.catalog import load_checklist
from checklists.journal.store import run_paths
from protocols.errors import BadInputError
from tests.support.piloting import SMALL, running
from tui.openers import stored_run
from tui.preferences import remember_theme
from tui.theme import LIGHT


async def test_the_first_screen_has_the_themes_colours():
    remember_theme(LIGHT)
    async with running(size=SMALL) as user:
        assert user.screen.checklists.styles.background == Color.parse(LIGHT.background)


OWN = "{id: %s, title: Mine, extends: lse-fix, cases: [{id: A, title: A, steps: {do: Look., confirm: So?}}]}"


@pytest.fixture
async def own_file(tmp_path, monkeypatch):
    """A run was made of it, and it has a built-in checklist's id, as an edited copy would."""
    (file := tmp_path / "mine.yaml").write_text(OWN % "lse-fix")
    with monkeypatch.context() as there:
        there.chdir(tmp_path)
        async with open_desk(load_checklist(file.name)):
            return file


async def test_a_run_of_a_checklist_file_goes_on_with_that_file(own_file):
    async with running(stored_run(run_paths()[0]), SMALL) as user:
        assert user.desk.checklist.title == "Mine"


async def test_a_run_does_not_go_on_with_another_checklist(own_file):
    own_file.write_text(OWN % "other")
    with pytest.raises(BadInputError, match="is of lse-fix, not other"):
        async with open_desk(load_checklist(str(own_file)), run=run_paths()[0]):
            pass
