from checklists.training.progress import read_progress
from tests.support.piloting import SMALL, running
from tui.training.tour import tour


async def test_doing_what_the_tour_says_leads_from_logon_to_report(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    async with running(size=SMALL) as user:
        await user.sees("New here?")
        await user.click("u Tour")
        for words, keys in (
            ("Press Enter to log on.", ["enter"]),
            ("Tour 2 of 9", ["enter"]),
            ("Tour 3 of 9", ["2"]),
            ("Tour 4 of 9", ["down", "i"]),
            ("Esc Close", ["escape"]),
            ("Tour 5 of 9", ["escape", "enter"]),
            ("Tour 6 of 9", ["enter", "enter"]),
            ("Tour 7 of 9", ["k"]),
            ("x Cancel", ["x"]),
            ("✓ Cancel order", ["escape"]),
            ("Tour 8 of 9", ["r"]),
            ("Markdown", ["enter"]),
            ("Tour 9 of 9", ["u"]),
        ):
            await user.sees(words)
            await user.press(*keys)
        await user.sees("Earlier runs")
        await user.until(lambda: list(tmp_path.glob("*.html")))
        assert "New here?" not in user.text()


async def test_the_offer_is_made_once_and_takes_no_key():
    async with running(size=SMALL) as user:
        await user.sees("New here?")
        await user.press("down", "enter")
        await user.sees("LSE native  REHEARSAL")
        assert "Tour" not in user.text()
        await user.press("b")
        await user.sees("Earlier runs", "u Tour")
        assert "New here?" not in user.text()
    assert read_progress(print).tour_offered


async def test_the_tour_follows_a_user_who_strays_and_can_be_ended():
    async with running(tour, SMALL) as user:
        await user.press("A")
        await user.sees("need the exchange's staff: 1.")  # only the cases of this run
        await user.press("escape")
        await user.step()
        await user.edit(Price="99.51")
        await user.sees("Press t to try it again.")
        await user.press("t")
        await user.until(lambda: user.desk_screen.shown)
        await user.press("g")
        await user.sees("Tour 6 of 9")
        await user.click("u End the tour")
        await user.sees("Earlier runs")


async def test_enter_does_not_run_past_a_lesson():
    async with running(tour, SMALL) as user:
        for _ in range(5):
            await user.step()
        await user.sees("Tour 3 of 9", "Press 2 first")
        assert user.desk.recorder.blotter.live_rows()
