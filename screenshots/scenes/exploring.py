"""The free desk: composing, pasting, comparing, a timeline and saving a case."""

from tests.support.exploring import choose, compose, exploring, fill, order, send
from tests.support.piloting import SMALL


async def _a_life(user):
    await order(user)
    await user.press("a")
    await fill(user, Price="99.45")
    await send(user)
    await send(user, "x")


async def explore(shoot):
    async with exploring("lse-fix", (120, 36)) as user:
        await _a_life(user)
        await order(user, Side="Sell", Price="100.5")
        await shoot(user, "explore")
        await compose(user)
        await fill(user, OrderQty="300", TimeInForce="IOC")
        await shoot(user, "explore-compose")


async def explore_small(shoot):
    async with exploring("lse-native", SMALL) as user:
        await _a_life(user)
        await user.press("v")
        await user.sees("Reply in")
        await shoot(user, "explore-timeline")
        await user.press("escape", "equals_sign")
        await choose(user, "Report New")
        await user.sees("fields differ")
        await shoot(user, "explore-compare")
        await user.press("escape", "w")
        await user.sees("Save as a case")
        await user.paste("Amend the price, then cancel")
        await shoot(user, "explore-save")
