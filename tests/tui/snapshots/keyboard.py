"""Someone who presses keys and reads the screen, and knows nothing else about the app."""

import asyncio
import re
from contextlib import asynccontextmanager

from textual import events
from textual.widgets import Input, TextArea

from tests.tui.snapshots.picture import Picture
from tests.tui.snapshots.product import app_for
from tests.tui.snapshots.world import elapsed

BEAT_SECONDS = 0.25
_MOST_BEATS = 80
_PATH = re.compile(r"home-\d+x\d+(\\[\w.-]*)+")  # as Windows writes it


async def beat():
    """Let everything happen that is due by the next beat. The clock moves only once the app is idle."""
    await asyncio.sleep((elapsed() // BEAT_SECONDS + 1) * BEAT_SECONDS - elapsed())


class User:
    def __init__(self, size):
        self.size, self.app, self.pictures = size, None, {}

    @asynccontextmanager
    async def runs(self, *arguments):
        """Run `certdesk` with these arguments."""
        self.app = app_for(*arguments)
        async with self.app.run_test(size=self.size, notifications=True):
            await beat()
            yield
        if self.app.errors:
            raise self.app.errors[0]

    async def press(self, *keys):
        # The pilot's own `press` watches the processor's real load.
        for key in keys:
            self.app.post_message(events.Key(key, None))
            await beat()

    async def paste(self, text):
        self.app.post_message(events.Paste(text))
        await beat()

    async def enter(self, text):
        await self.paste(text)
        await self.press("enter")

    async def sees(self, *texts):
        if isinstance(self.app.focused, Input | TextArea):
            self.app.focused.cursor_blink = False
        for _ in range(_MOST_BEATS):
            await beat()
            svg = _PATH.sub(
                lambda path: path[0].replace("\\", "/"), self.app.export_screenshot(simplify=True)
            )
            picture = Picture(svg, self.size)
            if all(text in picture.text for text in texts):
                return picture
        raise AssertionError(f"{texts} never showed. The screen shows:\n{picture.text}")

    async def shoot(self, scene, *texts):
        """Take the scene's picture, once it shows these texts."""
        assert scene not in self.pictures
        self.pictures[scene] = await self.sees(*texts)

    async def visit(self, key, scene, *texts):
        """Open a dialog, take its picture and close it."""
        await self.press(key)
        await self.shoot(scene, *texts)
        await self.press("escape")
