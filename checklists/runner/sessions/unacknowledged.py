"""Telling the tester of the orders and quotes of which, after a break, the venue has said nothing."""

import asyncio
from contextlib import suppress

from checklists.journal.recorder import Recorder
from protocols.blotter.model import UNANSWERED_UP_TO, OrderRow, QuoteRow
from protocols.errors import StorageError
from protocols.events import NOTICE, Event
from protocols.net.connection import Connection

LULL_SECONDS = 2.0
"""Not every protocol marks the end of what a logon brings again, so a lull is taken for it."""
LONGEST_WAIT_SECONDS = 30.0
_MOST_NAMED = 5


async def report_unanswered(connection: Connection, recorder: Recorder, lost_at: int) -> None:
    """`lost_at` is the place in the journal where the connection was lost. The notice marks the rows."""
    if not recorder.blotter.still_sent(connection.name, lost_at):
        return
    await _lull(connection, recorder)
    if connection.up and (rows := recorder.blotter.still_sent(connection.name, lost_at)):
        with suppress(StorageError):  # `recorder.failure` tells of it
            recorder.add(NOTICE, connection.name, text=_words(rows), **{UNANSWERED_UP_TO: lost_at})


async def _lull(connection: Connection, recorder: Recorder) -> None:
    arrived, role = asyncio.Event(), connection.dialect.dictionary.role

    def on_events(events: list[Event]) -> None:
        received = (one.message for one in events if (one.gateway, one.direction) == (connection.name, "in"))
        if any(message and not role(message) for message in received):
            arrived.set()

    recorder.listeners.append(on_events)
    try:
        with suppress(TimeoutError):
            async with asyncio.timeout(LONGEST_WAIT_SECONDS):
                while True:
                    async with asyncio.timeout(LULL_SECONDS):
                        await arrived.wait()
                    arrived.clear()
    finally:
        recorder.listeners.remove(on_events)


def _words(rows: list[OrderRow | QuoteRow]) -> str:
    names = [
        f"order {row.client_id}" if isinstance(row, OrderRow) else f"the quote in {row.instrument}"
        for row in rows[:_MOST_NAMED]
    ]
    more = f" and {len(rows) - len(names):,} more" if len(rows) > len(names) else ""
    return (
        f"No answer to {', '.join(names)}{more}, sent before the line was lost. "
        "The venue may or may not have had it: ask the staff before you send it again."
    )
