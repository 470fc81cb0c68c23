"""Cancelling and amending what the blotter shows as live, by the checklist's templates."""

import asyncio
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from typing import Any

from checklists.cases.model import Send
from checklists.journal.recorder import Recorder
from checklists.judge.namespace import Namespace
from checklists.records import ByHandEvent
from checklists.runner.row_refs import ref_of_row
from checklists.runner.sessions.manager import Gateways
from checklists.runner.steps import Actions
from protocols.blotter.model import Row
from protocols.errors import BadInputError, LineError
from protocols.events import Event

ANSWER_SECONDS = 2.0


class OpenOrders:
    def __init__(
        self, recorder: Recorder, gateways: Gateways, actions: Actions, namespace: Callable[[], Namespace]
    ) -> None:
        self._recorder, self._gateways, self._actions, self._namespace = (
            recorder,
            gateways,
            actions,
            namespace,
        )
        self._leftovers: list[Row] = []

    def request(self, row: Row, templates: Mapping[str, str]) -> tuple[Send, dict[str, Any]]:
        """The message that changes a row. `templates` is the checklist's `cancel` or `amend`."""
        if row.kind not in templates or not row.live:
            raise BadInputError(
                "Only a live order or quote that the checklist has a template for can be changed."
            )
        namespace = self._namespace()
        send = namespace.checklist.templates[templates[row.kind]]
        if "gateway" not in send.model_fields_set:
            send = send.model_copy(update={"gateway": row.gateway})
        ref = namespace.refs["it"] = ref_of_row(row, self._recorder.journal)
        fields = self._actions.fields(send, namespace, ref.values)
        return send, fields

    async def cancel(self, rows: Iterable[Row]) -> list[Row]:
        """Wait briefly for the answers, and return the rows that are still live. No limit stops a cancel."""
        rows, templates, asked = list(rows), self._namespace().checklist.cancel, list[Row]()
        for row in rows:
            with suppress(BadInputError, LineError):
                send, fields = self.request(row, templates)
                self._gateways.connection(send.gateway).send(send.message, fields)
                asked.append(row)
        arrived, answers = asyncio.Event(), set[int]()

        def on_events(events: list[Event]) -> None:
            # Only the venue's: a cancel that a throttle held back joins its row when it leaves.
            answers.update(
                event.number for event in events if event.direction == "in" and event.admission.counts
            )
            arrived.set()

        self._recorder.listeners.append(on_events)
        try:
            with suppress(TimeoutError):
                async with asyncio.timeout(ANSWER_SECONDS):
                    while asked := [row for row in asked if row.live and answers.isdisjoint(row.events)]:
                        arrived.clear()
                        await arrived.wait()
        finally:
            self._recorder.listeners.remove(on_events)
        return [row for row in rows if row.live]

    def mark_leftovers(self) -> None:
        """What cases have left live so far is to go. Orders sent by hand, or by somebody else, stay."""
        rows = [row for row in self._recorder.blotter.live_rows() if row.attempt and row.ours]
        notes = self._recorder.journal.of_type(ByHandEvent) if rows else ()
        by_hand = {note.number + 1 for note in notes if note.action != "prepare"}
        self._leftovers = [row for row in rows if by_hand.isdisjoint(row.events[:1])]

    def due_leftovers(self) -> list[Row]:
        """Each leftover is given out once, as soon as its gateway is up."""
        if not self._gateways.test_environment:
            return []  # they came with the logon, and may be orders in a live market
        connections = self._gateways.connections
        rows = [row for row in self._leftovers if row.live and row.gateway in connections]
        self._leftovers = [row for row in rows if not connections[row.gateway].up]
        return [row for row in rows if connections[row.gateway].up]
