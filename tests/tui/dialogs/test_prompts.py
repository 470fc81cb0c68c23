"""Dialogs under a hurried hand: a key that comes twice, and a password in the wrong place."""

import time

from textual import events

from checklists.composer.manual_send import Form, Preview
from protocols.dialect import load_dialect
from tests.support.piloting import SMALL, running
from tests.support.venue import real_venue
from tui.desk.composer import Composer


async def test_enter_held_down_opens_a_profile_once():
    async with real_venue("lse-gtp", time.time) as venue, running(size=SMALL) as user:
        venue.store("uat")
        await user.press("down", "down", "p")
        await user.sees("uat")
        for _ in range(3):
            user.app.post_message(events.Key("enter", None))
        await user.sees("REAL VENUE")


async def test_the_editor_does_not_show_a_typed_password():
    dialect, name = load_dialect("burgundy.emapi"), "ChangePasswordReq"

    def preview(form):
        message = dialect.codec.masked(dialect.codec.decode(dialect.codec.encode(name, form.fields)))
        return Preview(message, message.raw, [])

    async with running(size=SMALL) as user:
        await user.app.push_screen(Composer(dialect, Form("trading", name, {}), preview))
        await user.press("ctrl+t", *"newp", "enter")
        await user.sees("The password to change to")
        await user.paste("hunter22!")
        await user.sees("*" * 9)
        assert "hunter22" not in user.text()


async def test_the_profiles_may_be_closed_just_as_the_editor_opens():
    async with running(size=SMALL) as user:
        await user.press("p")
        await user.sees("None yet")
        user.screen.chips()[0].press()
        user.screen.action_cancel()
        await user.sees("New profile")
        await user.press("escape")
        await user.app.workers.wait_for_complete()
        await user.sees("Earlier runs")
