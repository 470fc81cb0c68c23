"""Input that comes in a burst, as it does over SSH, is taken one event at a time.

Textual sends each key to whatever has the focus at that instant. Without a queue, the letters meant for a
dialog that is about to open would act as commands on the screen under it.
"""

import asyncio
from collections import deque
from collections.abc import Awaitable, Callable
from contextlib import suppress

from textual import events
from textual.app import App
from textual.errors import NoWidget
from textual.message_pump import MessagePump

QUEUED = (events.Key, events.Paste, events.MouseDown, events.MouseUp)
_LONGEST_WAIT = 1.0
_SAME_BURST_SECONDS = 0.01


async def _drained(node: MessagePump) -> None:
    """Return once the node has handled the messages that it has now."""
    passed = asyncio.Event()
    if node.is_running and node.call_later(passed.set):
        while node.is_running and not passed.is_set():  # a node that is closing drops its messages
            with suppress(TimeoutError):
                async with asyncio.timeout(0.02):
                    await passed.wait()


class TypeAhead:
    def __init__(
        self, app: App[None], deliver: Callable[[events.Event], Awaitable[None]], changing: asyncio.Lock
    ) -> None:
        """`changing` is held while one screen gives way to another."""
        self._app, self._deliver, self._changing = app, deliver, changing
        self._waiting: deque[events.Event] = deque()
        self._settling: asyncio.Task[None] | None = None

    @property
    def busy(self) -> bool:
        return self._settling is not None

    async def take(self, event: events.Event) -> None:
        """Call it on the app's own task."""
        self._waiting.append(event)
        if not self.busy:
            await self._deliver_next()

    def close(self) -> None:
        self._waiting.clear()
        if self._settling:
            self._settling.cancel()

    async def _deliver_next(self) -> None:
        self._settling = None
        if self._waiting and self._app.screen_stack:
            event, screen, focused = self._waiting.popleft(), self._app.screen, self._app.focused
            try:
                if not self._hits_what_is_gone(event):
                    await self._deliver(event)
            finally:
                path = (focused or screen).ancestors_with_self
                self._settling = asyncio.create_task(self._settle(event, screen, list(path)))

    def _hits_what_is_gone(self, event: events.Event) -> bool:
        """A toast that has closed keeps its place until the next layout, and a click there is an error."""
        with suppress(NoWidget):
            return (
                isinstance(event, events.MouseEvent)
                and not self._app.get_widget_at(event.x, event.y)[0].is_attached
            )
        return False

    async def _settle(self, event: events.Event, screen: object, path: list[MessagePump]) -> None:
        """A key goes from the focused widget up to its binding, on to a worker, and perhaps to a dialog."""
        app, burst_ends = self._app, events.Event().time + _SAME_BURST_SECONDS  # by the clock of events
        with suppress(TimeoutError):
            async with asyncio.timeout(_LONGEST_WAIT):
                for node in (*path, app, app):
                    await _drained(node)
                while app.screen_stack and (app.screen is not screen or self._changing.locked()):
                    self._drop_repeats(event, burst_ends)
                    async with self._changing:
                        screen = shown = app.screen
                    while not shown.is_mounted and shown in app.screen_stack:
                        await asyncio.sleep(0.002)
                    for node in (shown, app, app, shown):
                        await _drained(node)
        app.call_later(self._deliver_next)

    def _drop_repeats(self, event: events.Event, until: float) -> None:
        """A key that comes twice must not answer the dialog that it opened, or fire the step behind it."""
        focused = self._app.focused
        if not isinstance(event, events.Key) or (
            focused and focused.check_consume_key(event.key, event.character)
        ):
            return  # it is being typed
        while self._waiting and isinstance(first := self._waiting[0], events.Key):
            if first.key != event.key or first.time > until:
                break
            self._waiting.popleft()
