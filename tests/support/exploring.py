"""The free desk by keys, for tests and screenshots."""

from tests.support.piloting import SMALL, rehearsing


def exploring(checklist, size=SMALL, **options):
    return rehearsing(checklist, size, cases=[], **options)


async def choose(user, words):
    await user.sees("Type to search")
    await user.paste(words)
    await user.press("enter")


async def compose(user, words=""):
    await user.press("m")
    await choose(user, words)
    await user.sees("Find a field")


async def fill(user, **fields):
    await user.sees("Find a field")
    for name, value in fields.items():
        await user.press("ctrl+f")
        await choose(user, name)
        await user.sees("Find a field")
        await user.until(lambda name=name: user.screen.rows.slot.name == name)
        await (user.paste(value) if value else user.press("backspace"))


def messages(user, direction="out"):
    return [event.message for event in user.desk.recorder.journal.events() if event.direction == direction]


async def send(user, *keys):
    """Press the keys, and wait for the venue's answer."""
    before = len(messages(user, "in"))
    await user.press(*keys or ["enter"])
    await user.until(lambda: len(messages(user, "in")) > before and user.screen is user.desk_screen)


async def order(user, words="", **fields):
    await compose(user, words)
    await fill(user, **fields)
    count = len(user.desk.recorder.blotter.live_rows())
    await user.press("enter")
    await user.until(lambda: len(user.desk.recorder.blotter.live_rows()) > count)
    await user.sees("Amend")
