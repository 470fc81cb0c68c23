"""Training: the tour, an explanation, the exchange's seat and the drills."""

from checklists.training.model import find_drill
from tests.support.piloting import LARGE, SMALL, rehearsing, running
from tui.training.drills import drill_opener
from tui.training.tour import tour as open_tour


async def tour(shoot):
    async with running(open_tour, SMALL) as user:
        await user.step()
        await user.step()
        await user.sees("Tour 3 of 9")
        await shoot(user, "tour")


async def explain(shoot):
    async with rehearsing("lse-fix", SMALL) as user:
        await user.go_to("MIT-117")
        await user.step()
        await user.edit(Price="99.51")
        await user.press("i")
        await user.sees("Often wrong")
        await shoot(user, "explain")


async def seat(shoot):
    async with rehearsing("lse-fix", SMALL) as user:
        await user.go_to("MIT-117")
        await user.step()
        desk = user.desk
        for side, price, quantity, shown in (
            ("Buy", "99.90", 1200, 1200),
            ("Buy", "99.80", 8000, 1000),
            ("Buy", "99.65", 300, 300),
            ("Sell", "100.25", 2500, 2500),
            ("Sell", "100.10", 700, 700),
        ):
            send = desk.checklist.templates["limit_order"]
            terms = {"Side": side, "Price": price, "OrderQty": quantity, "DisplayQty": shown}
            desk.gateways.send("trading", send.message, desk.actions.fields(send, desk.namespace()) | terms)
        await user.press("k")
        await user.sees("•700")
        for quantity in ("200", "150"):
            await user.press("t")
            await user.sees("Quantity")
            await user.paste(quantity)
            await user.press("enter")
            await user.sees(f"quantity {quantity}", "b Bust")
        await user.press("b")
        await user.press("enter")
        await user.sees("busted")
        await shoot(user, "seat")


async def drill(shoot):
    async with running(drill_opener(find_drill("orders-gone"), seed=3), LARGE) as user:
        await user.sees("Task:")
        await user.press("H")
        await user.sees("Hint 1")
        await shoot(user, "drill")
