"""Driving the real app by keys and clicks, for tests and screenshots."""

import asyncio
from contextlib import AsyncExitStack, asynccontextmanager

from textual import events
from textual.worker import WorkerFailed

from checklists.catalog import load_checklist
from tui.app import Certdesk
from tui.desk.run_screen import RunScreen
from tui.openers import new_run

SMALL, LARGE = (80, 24), (160, 48)


class User:
    """Someone at the keyboard, who knows only what the screen shows."""

    errors_expected = False

    def __init__(self, app, pilot):
        self.app, self.pilot = app, pilot

    @property
    def screen(self):
        return self.app.screen

    @property
    def desk_screen(self):
        return next(screen for screen in self.app.screen_stack if isinstance(screen, RunScreen))

    @property
    def desk(self):
        return self.desk_screen.desk

    def lines(self):
        return [strip.text for strip in self.app.screen._compositor.render_strips()]

    def text(self):
        return "\n".join(self.lines())

    async def until(self, condition, seconds=15):
        try:
            async with asyncio.timeout(seconds):
                pause = 0.01
                while not condition():
                    self.check()
                    await asyncio.sleep(pause)
                    pause = min(pause * 1.3, 0.05)  # each look paints the screen
        except TimeoutError:
            raise AssertionError(f"It never happened. The screen shows:\n{self.text()}") from None

    async def sees(self, *texts):
        await self.until(lambda: (shown := self.text()) and all(text in shown for text in texts))

    async def no_longer_sees(self, text):
        await self.until(lambda: text not in self.text())

    async def press(self, *keys):
        # The pilot's own `press` waits for the processor to go idle, which makes a long walk slow.
        for key in keys:
            self.app.post_message(events.Key(key, None))
            await self.handled()

    async def burst(self, *keys):
        """All at once, as over SSH."""
        for key in keys:
            self.app.post_message(events.Key(key, None))
        await self.handled()

    async def handled(self):
        passed = asyncio.Event()
        if self.app.call_later(passed.set):
            while (not passed.is_set() or self.app.type_ahead.busy) and self.app.return_code is None:
                await asyncio.sleep(0)
        self.check()
        if self.app.return_code is None:
            await self.pilot.pause(0)
            self.lines()  # so that an error in painting shows, even if the test does not look

    def check(self):
        if self.app.errors and not self.errors_expected:
            raise self.app.errors[0]

    async def type(self, text):
        await self.burst(*text)

    async def paste(self, text):
        self.app.post_message(events.Paste(text))
        await self.handled()

    async def click(self, text, times=1):
        """Click the first place where the screen shows `text`."""
        await self.sees(text)
        y, row = next((y, row) for y, row in enumerate(self.lines()) if text in row)
        await self.pilot.click(offset=(row.index(text), y), times=times)

    async def settled(self):
        """Wait until the desk needs a person again."""
        await self.desk.settled()
        self.desk_screen.redraw()

    async def step(self):
        await self.press("enter")
        await self.settled()

    async def walk_until(self, condition, most=1000):
        """Press Enter as often as it takes."""
        for _ in range(most):
            if condition():
                return
            await self.step()
        raise AssertionError(f"Enter leads nowhere. The screen shows:\n{self.text()}")

    async def go_to(self, case_id):
        await self.press("f")
        await self.sees("Go to a case")
        await self.paste(case_id)
        await self.press("enter")
        await self.until(lambda: self.desk_screen.case.info.id == case_id)

    async def edit(self, **fields):
        """Send the current step with some fields changed."""
        await self.press("e")
        await self.sees("choose a field")
        for name, value in fields.items():
            await self.press("ctrl+t")
            await self.paste(name)
            await self.press("enter")
            await self.paste(value)
        await self.press("enter")
        await self.settled()

    async def finish_case(self):
        """Press Enter until the chosen case has a verdict, and return it."""
        case = self.desk_screen.case
        await self.walk_until(lambda: not self.desk_screen.shown, most=60)
        return case.verdict


@asynccontextmanager
async def running(opener=None, size=LARGE):
    app = Certdesk(opener)
    stack = AsyncExitStack()
    user = User(app, await stack.enter_async_context(app.run_test(size=size, notifications=True)))
    try:
        await user.sees("Help")
        yield user
    finally:
        try:
            await stack.aclose()
        except Exception as error:  # `run_test` ends by raising the first error, though the app got over it
            if (error.error if isinstance(error, WorkerFailed) else error) not in app.errors:
                raise
    user.check()


def rehearsing(checklist, size=LARGE, **options):
    return running(new_run(load_checklist(checklist), **options), size)
