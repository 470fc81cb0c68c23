"""The part of the app that screens use: it shows one screen at a time, and closes what that screen held."""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import AsyncExitStack
from typing import TypeAlias

from textual.app import App
from textual.screen import Screen
from textual.worker import active_worker

ScreenBuilder: TypeAlias = Callable[[], Screen[None]]
Opener: TypeAlias = Callable[[AsyncExitStack], Awaitable[ScreenBuilder]]
"""Opens what a screen works on, such as a run and its sessions, and returns a function that builds the
screen. What it puts on the stack is closed when the user leaves. After an error in the screen the function
is called again, and the sessions stay as they are."""


class Shell(App[None]):
    def __init__(self, home: ScreenBuilder) -> None:
        super().__init__()
        self._home = self._builder = home
        self._held = AsyncExitStack()
        self._changing = asyncio.Lock()

    async def show(self, opener: Opener | None = None) -> None:
        """Replace the screen, and close what the last one held. With no opener, go to the start screen."""
        if self._changing.locked():
            return
        async with self._changing, AsyncExitStack() as stack:
            builder = await opener(stack) if opener else self._home
            await self._replace_screens(builder())
            last, self._held, self._builder = self._held, stack.pop_all(), builder
            await last.aclose()

    async def _replace_screens(self, screen: Screen[None]) -> None:
        while len(self.screen_stack) > 2:
            await self.pop_screen()
        # What is still under way, such as a logon, would go on to use a run that is closed.
        for worker in self.workers:
            if worker.node is self and worker is not active_worker.get(None):
                worker.cancel()
        await (self.switch_screen(screen) if len(self.screen_stack) > 1 else self.push_screen(screen))

    async def on_unmount(self) -> None:
        # By now the terminal is the user's again, so a venue that is slow to log out holds nobody up.
        await self._held.aclose()
