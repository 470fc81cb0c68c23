import time

from checklists.api.host import HostOptions
from checklists.catalog import load_checklist
from tests.support.hosting import Trader
from tests.support.piloting import LARGE, SMALL, running
from tui.host.screen import hosting


def hosted(size, **options):
    cases = ["HOST-01", "HOST-02", "HOST-07"]
    return running(hosting(load_checklist("fix44"), [], HostOptions(case_ids=cases, **options)), size)


async def test_the_staff_reply_by_hand_bust_provoke_and_compose():
    async with hosted(SMALL) as user, Trader(user.desk_screen.client, now=time.time) as trader:

        async def answer_is(tag, value):
            await user.until(lambda: trader.received[-1].get(tag) == value)

        await user.sees("CLIENT is logged on", "Reply by hand")
        await user.press("H")
        await user.sees("Reply by rule", "holding requests")
        trader.order()
        trader.order()
        await user.sees("2 requests held: NewOrderSingle")
        await user.press("j")
        await user.sees("Reject request")
        await user.press("enter")
        await answer_is(150, "8")
        await user.press("l")
        await user.sees("Fill request")
        await user.type("100")
        await user.press("enter")
        await answer_is(32, "100")
        await user.press("B")
        await user.sees("100 TESTA at 99.9")
        await user.press("enter")
        await user.sees("Bust trade")
        await user.press("enter")
        await user.sees("Bust this trade?")
        await user.press("enter")
        await answer_is(150, "H")
        await user.press("p")
        await user.sees("Provoke the client")
        await user.type("repeat fill")
        await user.press("enter")
        await answer_is(97, "Y")
        await user.press("m")
        await user.sees("Compose as the venue")
        await user.type("TestRequest")
        await user.press("enter")
        await user.sees("TestReqID")
        await user.type("PING")
        await user.press("enter")
        await answer_is(112, "PING")
        await user.press("q")
        await user.sees("Stop being the venue?", "That disconnects CLIENT.")


async def test_one_key_runs_the_unattended_cases_of_the_chosen_client():
    async with hosted(LARGE, client_ids=["ALPHA", "BETA"]) as user:
        await user.sees("ALPHA (1 of 2) is to connect to")
        await user.press("C")
        await user.sees("0 of 3 passed")
        await user.press("down", "enter")
        await user.sees("BETA (2 of 2)")
        client = user.desk_screen.client
        async with Trader(client, now=time.time):
            await user.press("R")
            await user.until(lambda: client.runner.recorder.results.counts()["passed"] == 2)
            await user.press("A")
            await user.sees("SenderCompID (49)", client.runner.addresses["trading"][0])
