"""An error in a screen costs no session."""

import asyncio

import pytest

from protocols.events import ConnectionEvent, NoticeEvent
from tests.support.piloting import SMALL, rehearsing, running
from tui.errors import error_log
from tui.widgets.cases import CaseTree
from tui.widgets.status import StatusBar


@pytest.fixture
def fewer_frames():
    """Not here: an error in painting must reach the app."""


def faulty(*_):
    password = "hunter" + str(2)
    raise KeyError(password)


class DrawnError(KeyError):
    """Textual takes another path for an error that can draw itself."""

    def __rich__(self):
        return "drawn"


def faulty_and_drawn():
    raise DrawnError


def in_a_listener(screen):
    screen.query_one(StatusBar)._listener._take = faulty
    screen.recorder.add("notice", text="Anything.")


PLACES = {
    "action": lambda screen: screen.perform(faulty),
    "widget": lambda screen: screen.steps.call_later(faulty),
    "screen": lambda screen: screen.call_later(faulty),
    "timer": lambda screen: screen.set_timer(0.01, faulty),
    "app": lambda screen: screen.app.call_later(faulty),
    "listener": in_a_listener,
}


def states(desk):
    return [event.state for event in desk.recorder.journal.of_type(ConnectionEvent)]


@pytest.mark.parametrize("place", PLACES)
async def test_the_screen_is_rebuilt_and_the_case_goes_on(place):
    async with rehearsing("lse-fix", SMALL) as user:
        user.errors_expected = True
        await user.go_to("MIT-117")
        await user.step()
        desk, before = user.desk, user.desk_screen
        await user.press("question_mark")
        PLACES[place](before)
        await user.sees("The screen failed with KeyError", "● trading")
        assert user.screen is not before
        assert await user.finish_case() == "passed"
        assert states(desk) == ["connected", "up"]
        assert any("KeyError" in event.text for event in desk.recorder.journal.of_type(NoticeEvent))
    logged = error_log().read_text(encoding="utf-8")
    assert "in faulty" in logged and "hunter2" not in logged


async def test_a_screen_that_fails_each_time_gives_way_to_one_that_keeps_the_session(monkeypatch):
    async with rehearsing("lse-fix", SMALL) as user:
        user.errors_expected = True
        await user.go_to("MIT-117")
        await user.step()
        desk = user.desk
        with monkeypatch.context() as broken:
            broken.setattr(CaseTree, "row", faulty)
            user.screen.cases.call_later(user.screen.cases.repaint)
            await user.until(lambda: type(user.screen).__name__ == "ErrorScreen")
        await user.sees("This screen keeps failing")
        await user.press("enter")
        await user.sees("MIT-117", "● trading")
        assert states(desk) == ["connected", "up"]


async def test_an_error_that_draws_itself_is_one_like_any_other_and_a_bell_is_none():
    async with running(size=SMALL) as user:
        user.app.bell()
        assert not user.app.errors
        user.errors_expected = True
        user.screen.call_later(faulty_and_drawn)
        await user.sees("The screen failed with DrawnError")
        assert user.app.return_code is None


async def test_a_session_that_asked_for_a_password_is_not_left_waiting():
    async with rehearsing("lse-native", SMALL) as user:
        user.errors_expected = True
        asking = asyncio.ensure_future(user.desk.gateways.passwords.prompt("Password of FIRM1"))
        await user.sees("Password of FIRM1")
        user.screen.call_later(faulty)
        await user.until(asking.done)
        assert asking.result() is None
