"""Keys that come in one burst, as over SSH."""

import pytest

from tests.support.piloting import SMALL, rehearsing, running
from tui.training.tour import tour


async def test_keys_typed_ahead_of_a_dialog_go_into_it():
    async with rehearsing("lse-fix", SMALL) as user:
        await user.burst("f", *"130", "enter", "n", *"Tq", "enter")
        [note] = user.desk.recorder.results.case("MIT-130").notes
        assert note.text == "Tq"
        assert user.app.current_theme.dark


async def test_enter_held_down_in_a_dialog_does_not_fire_the_step_behind_it():
    async with rehearsing("lse-fix", SMALL) as user:
        await user.burst("f", *"130", "enter", "enter", "enter")
        assert user.desk_screen.case.info.id == "MIT-130"
        assert user.desk.recorder.journal.count == 0


@pytest.mark.parametrize("key", ["ctrl+p", "colon"])
async def test_the_palette_takes_a_burst(key):
    async with rehearsing("lse-fix", SMALL) as user:
        await user.burst(key, "pagedown", *"light", "enter", "enter", "enter")
        await user.until(lambda: not user.app.current_theme.dark)
        assert user.screen is user.desk_screen


async def test_a_key_that_follows_the_end_of_the_tour_reaches_the_start_screen():
    async with running(tour, SMALL) as user:
        await user.burst("u", "tab")
        await user.until(lambda: user.screen.runs.has_focus)
