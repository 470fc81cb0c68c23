"""The start screen, the desk at both sizes, and one picture of each checklist."""

from checklists.catalog import list_checklists
from screenshots.scenes import meff
from tests.support.piloting import SMALL, rehearsing, running

WIDE = (140, 40)


async def _run(user, cases):
    for _ in range(cases):
        await user.finish_case()
        await user.step()


async def desk(shoot):
    async with rehearsing("lse-fix", WIDE) as user:
        await _run(user, 18)
        await user.walk_until(lambda: user.screen.attempt and user.screen.shown.step.send)
        await shoot(user, "desk")


async def walk(shoot):
    async with rehearsing("lse-fix", (120, 32)) as user:
        await _run(user, 3)
        await user.go_to("MIT-130")
        for _ in range(2):
            await shoot(user, "walk")
            await user.step()
        await shoot(user, "walk")
        await user.step()
        for _ in range(2):
            await shoot(user, "walk")
            await user.step()
        await shoot(user, "walk")


async def failure(shoot):
    async with rehearsing("lse-fix", WIDE) as user:
        await user.press("T")
        await _run(user, 5)
        await user.edit(Price="99.52")
        await user.finish_case()
        await shoot(user, "failure")


async def small(shoot):
    async with rehearsing("lse-fix", SMALL) as user:
        await user.go_to("MIT-130")
        await user.walk_until(lambda: user.screen.shown.step.exchange)
        await shoot(user, "small")


async def start(shoot):
    async with running(size=(110, 28)) as user:
        await user.press("enter")
        await user.sees("REHEARSAL")
        await _run(user, 3)
        await user.press("b")
        await user.sees("3/55")
        await shoot(user, "start")


async def checklists(shoot):
    """Each is walked to its first trade, or failing that through its first few cases."""
    for listing in list_checklists():
        if listing.id in (*meff.CASES, "fix42", "fix44", "fix50sp2"):
            continue  # it has a scene of its own, or none
        async with rehearsing(listing.id, WIDE) as user:
            for _ in range(60):
                await user.press("g")
                await user.until(lambda: not user.screen.shown, seconds=60)
                if user.desk.recorder.blotter.trades or not user.screen.next_case():
                    break
                await user.step()
            await user.press("2")
            fields = user.screen.traffic.detail.fields
            await user.until(lambda fields=fields: fields.has_focus)
            for _ in fields.lines:
                if fields.chosen and fields.dictionary.field(fields.chosen.name).id:
                    break
                await user.press("down")
            await shoot(user, listing.id)
