"""What is put off to open quickly is made up for by the time the first screen shows."""

import gc

from textual.color import Color

from tests.support.piloting import SMALL, running
from tui.cli import main
from tui.look import LIGHT
from tui.preferences import remember_theme


async def test_the_first_screen_has_the_themes_colours_and_garbage_is_collected_again():
    remember_theme(LIGHT)
    gc.disable()
    try:
        async with running(size=SMALL) as user:
            assert user.screen.checklists.styles.background == Color.parse(LIGHT.background)
            await user.until(gc.isenabled)
    finally:
        gc.enable()


def test_garbage_is_collected_again_when_nothing_could_be_opened(capsys):
    assert main(["open", "lse-fx"]) == 2
    assert "Did you mean lse-fix?" in capsys.readouterr().err
    assert gc.isenabled()
