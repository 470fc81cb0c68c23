"""Watching a firm's application: a case in hand, cases recognised, and a fault."""

from checklists.api.watch import WatchOptions
from checklists.catalog import load_checklist
from tests.support.piloting import LARGE, running
from tests.support.watching import AMENDED, COMMON, LIMIT, Application
from tui.watch.screen import watching


async def watch(shoot):
    async with running(watching(load_checklist("lse-fix"), None, WatchOptions()), LARGE) as user:
        app = Application(user.desk_screen.runner)
        await app.log_on()
        order = await app.ask("D", f"11=ORD1|{LIMIT}")
        await app.ask("F", f"11=ORD2|41=ORD1|37={order[37]}|{COMMON}")
        await app.ask("G", f"11=ORD3|41=ORD2|37={order[37]}|{AMENDED}")
        await app.ask("D", f"11=ORD1|{LIMIT}")
        await user.sees("Orders (2)", "Faults (2)")
        await user.go_to("MIT-110")
        await user.press("enter")
        await user.click("Faults")
        user.app.clear_notifications()
        await shoot(user, "watch")
        app.drop()
