from checklists.api.watch import WatchOptions
from checklists.catalog import load_checklist
from tests.support.piloting import LARGE, SMALL, running
from tests.support.watching import LIMIT, Application
from tui.watch.screen import watching


def watched(size):
    return running(watching(load_checklist("lse-fix"), None, WatchOptions()), size)


async def test_the_tester_picks_a_case_and_the_application_does_its_steps():
    async with watched(SMALL) as user:
        desk = user.desk_screen.runner
        await user.sees(f"trading {desk.addresses['trading'][0]}")
        await user.go_to("MIT-130")
        await user.press("enter")
        await user.sees("logs on to trading", "Waiting for your application")
        app = Application(desk)
        await app.log_on()
        await user.sees("sends NewOrderSingle on trading")
        order = await app.ask("D", f"11=A|{LIMIT}")
        await user.sees(f"Please cancel order {order[37]}", "Play the staff")
        await user.press("enter")
        await user.until(lambda: user.desk_screen.case.verdict == "passed")
        await user.press("A")
        await user.sees(desk.addresses["drop_copy"][-1])
        app.drop()


async def test_cases_are_recognised_and_a_fault_leads_to_its_messages():
    async with watched(LARGE) as user:
        app = Application(user.desk_screen.runner)
        await app.log_on()
        for client_id in "ABA":
            await app.ask("D", f"11={client_id}|{LIMIT}")
        await user.sees("Recognised MIT-104A", "1 fault", "Orders (3)", "Faults (1)")
        await user.click("Faults")
        await user.click("Firm  ClOrdID A was used before")
        await user.sees("only this fault")
        await user.no_longer_sees("Logon")
        assert user.desk_screen.traffic.event.message.text("ClOrdID") == "A"
        app.drop()
