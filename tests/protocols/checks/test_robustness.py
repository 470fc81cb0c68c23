"""Whatever a message holds, and in whatever order messages come, the order state takes it."""

import random
from dataclasses import replace
from decimal import Decimal

import pytest

from checklists.journal.store import Journal
from protocols.admission import ADMITTED
from tests.support.blotting import Tape
from tests.support.runs import CHECKLISTS, whole_run

TEXTS = ["", "0", "-1", "0.000", "x", "NaN", "1e39", "-1e-39", "9" * 50, "1", "2", "4", "5", "8", "F", "H"]


def spoilt_value(value, chance):
    """It keeps its type, as a codec would give it."""
    if isinstance(value, list):
        return [spoilt(entry, chance) for entry in value if chance.random() > 0.1]
    if chance.random() > 0.06:
        return value
    return (
        chance.choice(TEXTS)
        if isinstance(value, str)
        else type(value)(chance.choice([0, -1, 1, 2, 4, 2**64 - 1]))
    )


def spoilt(fields, chance):
    return {name: spoilt_value(value, chance) for name, value in fields.items() if chance.random() > 0.04}


def play(checklist, seed):
    chance = random.Random(seed)
    with Journal.open(whole_run(checklist).path) as journal:
        tape, events = Tape(**journal.dialects), [event for event in journal.events() if event.message]
    events.sort(key=lambda event: event.number + chance.choice([0, 0, 0, 0, 4]))
    for event in events:
        if chance.random() > 0.05:
            message = replace(event.message, fields=spoilt(event.message.fields, chance))
            tape.take(replace(event, message=message, admission=ADMITTED))
    return tape


@pytest.mark.parametrize("checklist", CHECKLISTS)
def test_a_spoilt_run_gives_findings_and_no_exception(checklist):
    tape = play(checklist, 1)
    assert tape.found or not tape.orders
    assert all(isinstance(order.filled, int | Decimal) for order in tape.orders)
