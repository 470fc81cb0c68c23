"""A blotter row as the `it` of a cancel or amend template."""

from checklists.journal.store import Journal
from checklists.judge.correlation import Ref, readable
from protocols.blotter.model import Row

_LATEST_EVENTS = 200


def ref_of_row(row: Row, journal: Journal) -> Ref:
    """It has the row's latest fields, and for `entered(it)` those that the firm sent."""
    dictionary = journal.dialects[row.gateway].dictionary
    ref = Ref(readable(row.fields, dictionary))
    for number in row.events[:1] + row.events[1:][-_LATEST_EVENTS:] if row.ours else ():
        event = journal.event(number)
        if event.message is None or event.gateway != row.gateway:
            continue
        view = dictionary.roles.read(event.message)
        if view.role == "new_order":
            ref.entered = readable(event.message.fields, dictionary)
        elif view.role == "amend":
            ref.amendment = readable(event.message.fields, dictionary)
        elif view.text("exec_type") == "replaced" and ref.entered:
            ref.amended()
    return ref
