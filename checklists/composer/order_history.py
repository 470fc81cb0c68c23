"""An order's messages in turn, with how long each request took to be answered."""

from dataclasses import dataclass

from checklists.journal.store import Journal
from protocols.blotter.model import Blotter, Row
from protocols.events import Event

_ROWS_SEARCHED = 20_000


@dataclass
class Moment:
    event: Event
    age: float
    """Seconds since the order's first message."""
    took: float | None = None
    """For the first answer to a request, the seconds since that request."""
    unanswered: bool = False


def timeline(journal: Journal, row: Row) -> list[Moment]:
    moments: list[Moment] = []
    waiting: list[Moment] = []
    for event in map(journal.event, sorted(set(row.events))):
        assert event.message
        moments.append(moment := Moment(event, event.time - moments[0].event.time if moments else 0.0))
        if event.direction == "out":
            moment.unanswered = True
            waiting.append(moment)
        elif asked := _request_of(journal, event, waiting):
            waiting.remove(asked)
            moment.took, asked.unanswered = event.time - asked.event.time, False
    return moments


def _request_of(journal: Journal, reply: Event, waiting: list[Moment]) -> Moment | None:
    """A fill that names the order while an amendment is on its way does not answer the amendment."""
    rules = journal.dialects[reply.gateway].rules
    assert reply.message
    ids = rules.ids(reply.message)
    kinds = {kind for kind, _ in ids}
    for asked in waiting:
        sent = asked.event.message
        if sent and asked.event.gateway == reply.gateway:
            own = {each for each in rules.ids(sent) if each[0] in kinds}
            named = {
                (kind, sent.text(name))
                for name, kind in rules.id_kinds.items()
                if name in reply.message.fields
            }
            if own & named <= ids:
                return asked
    return None


def row_of(blotter: Blotter, event: Event | None) -> Row | None:
    """The order or quote that a message belongs to."""
    # Newest first, and not for ever: a long run keeps its old rows packed.
    tables = (blotter.orders, blotter.quotes)
    rows = (table[place] for table in tables for place in range(len(table))[:-_ROWS_SEARCHED:-1])
    return next((row for row in rows if event.number in row.events), None) if event else None
