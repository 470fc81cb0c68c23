"""The part of the app that screens use: it shows one screen at a time, and closes what that screen held."""

import asyncio
from collections.abc import Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import AsyncExitStack
from typing import TypeAlias

from textual import events
from textual.app import App
from textual.driver import Driver
from textual.screen import Screen
from textual.worker import active_worker

from tui.type_ahead import QUEUED, TypeAhead

ScreenBuilder: TypeAlias = Callable[[], Screen[None]]
Opener: TypeAlias = Callable[[AsyncExitStack], Awaitable[ScreenBuilder]]
"""Opens what a screen works on, such as a run and its sessions, and returns a function that builds the
screen. What it puts on the stack is closed when the user leaves. After an error in the screen the function
is called again, and the sessions stay as they are."""

_MOST_THREADS = 256


class Shell(App[None]):
    ENABLE_COMMAND_PALETTE = False  # Textual's fails on keys that come in a burst, so screens have their own

    def __init__(self, home: ScreenBuilder, driver: type[Driver]) -> None:
        super().__init__(driver)
        self._home = self._builder = home
        self._held = AsyncExitStack()
        self._changing = asyncio.Lock()
        self.type_ahead = TypeAhead(self, super().on_event, self._changing)

    def on_load(self) -> None:
        # On Windows each of Textual's timers waits in a thread of the loop's pool, which has only a few by
        # default. Some toasts would then hold up the painting, and the look-up of a venue's address.
        asyncio.get_running_loop().set_default_executor(ThreadPoolExecutor(_MOST_THREADS))

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, QUEUED) and not event.is_forwarded:
            await self.type_ahead.take(event)
        else:
            await super().on_event(event)

    async def show(self, opener: Opener | None = None) -> None:
        """Replace the screen, and close what the last one held. With no opener, go to the start screen."""
        if self._changing.locked():
            return
        async with self._changing, AsyncExitStack() as stack:
            builder = await opener(stack) if opener else self._home
            await self._replace_screens(builder())
            last, self._held, self._builder = self._held, stack.pop_all(), builder
            await last.aclose()

    async def rebuild(self, stand_in: ScreenBuilder | None = None) -> None:
        """Build the screen afresh, or show another in its place. What it works on stays open."""
        async with self._changing:
            await self._replace_screens((stand_in or self._builder)())

    async def _replace_screens(self, screen: Screen[None]) -> None:
        # What is still under way, such as a logon, would go on to use a run that is closed.
        for worker in self.workers:
            if worker.node is self and worker is not active_worker.get(None):
                worker.cancel()
        while len(self.screen_stack) > 2:
            await self.screen.dismiss(None)  # with an answer, since a session may be waiting for a password
        await (self.switch_screen(screen) if len(self.screen_stack) > 1 else self.push_screen(screen))

    async def on_unmount(self) -> None:
        self.type_ahead.close()
        # By now the terminal is the user's again, so a venue that is slow to log out holds nobody up.
        await self._held.aclose()
