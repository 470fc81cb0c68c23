from textual import events

from tests.support.piloting import SMALL, rehearsing


async def test_enter_does_not_overtake_the_letters_before_it():
    async with rehearsing("lse-fix", SMALL) as user:
        await user.press("n")
        await user.until(lambda: user.screen is not user.desk_screen and user.app.focused)
        for key in [*"Burst", "enter"]:
            user.app.post_message(events.Key(key, None))
        notes = user.desk.recorder.standing.case("MIT-100").notes
        await user.until(lambda: notes)
        assert notes[0].data["text"] == "Burst"
