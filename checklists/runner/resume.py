"""Finding where a run stood when it was closed or its process died."""

from collections.abc import Sequence
from itertools import takewhile
from typing import NoReturn

from checklists.cases.model import Checklist, Step
from checklists.journal.admitter import in_counting_order
from checklists.journal.recorder import Recorder
from checklists.journal.store import Journal
from checklists.judge.judge import Judge
from checklists.judge.replay import new_blotter, stored_judge
from checklists.profile.model import Profile
from checklists.records import ATTEMPT, VERDICT, AttemptEvent, VerdictEvent
from protocols.blotter.model import Blotter
from protocols.errors import BadInputError
from protocols.events import LINE, ConnectionEvent


def unfinished_attempt(journal: Journal) -> AttemptEvent | None:
    """The event that began the last attempt, if that has no verdict."""
    begun = None
    for event in journal.of_kind(ATTEMPT, VERDICT):
        if isinstance(event, AttemptEvent):
            begun = event
        elif begun and isinstance(event, VerdictEvent) and event.result.attempt == begun.number:
            begun = None
    return begun


def logged_on_at(journal: Journal, number: int) -> dict[str, ConnectionEvent]:
    """The gateways that were logged on at a place in the journal."""
    latest = {event.gateway: event for event in journal.of_type(ConnectionEvent) if event.number <= number}
    return {gateway: event for gateway, event in latest.items() if event.state == "up"}


def close_dangling_connections(recorder: Recorder) -> set[str]:
    """Record the disconnects that a crash left unrecorded, and return their gateways."""
    dangling = logged_on_at(recorder.journal, recorder.journal.count)
    closed = {"state": "closed", "by": "firm", "orderly": False, "reason": "certdesk stopped without warning"}
    for gateway, event in dangling.items():
        recorder.add(LINE, gateway, **{**event.data, **closed})
    return set(dangling)


def _restore_secrets(steps: Sequence[Step], checklist: Checklist) -> None:
    """A password that a step spells out is stored as stars, which must never be sent in its place."""
    for step in steps:
        action = step.send or step.session
        for name, value in action.fields.items() if action else ():
            if action and isinstance(value, str) and set(value) == {"*"}:
                alike = (each for case in checklist.cases for each in case.steps if each.do == step.do)
                written = (own.fields.get(name) for each in alike if (own := each.send or each.session))
                action.fields[name] = next(filter(None, written), "")


class _NoBlotter(Blotter):
    """Stands in for the order state, and notes whether a condition asked for it."""

    def __init__(self) -> None:
        self.asked = False

    def __getattr__(self, name: str) -> NoReturn:
        self.asked = True
        raise BadInputError("the order state is not at hand")


def resumed_judge(recorder: Recorder, begun: AttemptEvent, checklist: Checklist, profile: Profile) -> Judge:
    """A judge that has seen the attempt so far, and is ready for the recorder's next event."""
    journal = recorder.journal

    def judge_with(blotter: Blotter) -> Judge:
        judge = stored_judge(journal, begun, blotter, (checklist, profile))
        _restore_secrets(judge.steps, checklist)
        return judge

    # Few cases look at the order state, and building it as it was then means reading the whole run.
    judge = judge_with(stand_in := _NoBlotter())
    judge.take(takewhile(lambda _: not stand_in.asked, in_counting_order(journal.of_attempt(begun.number))))
    if stand_in.asked:
        judge = judge_with(blotter := new_blotter(journal))
        for event in in_counting_order(journal.events()):
            blotter.apply(event)
            if event.attempt == begun.number:
                judge.take([event])
    judge.namespace.checklist, judge.namespace.blotter = checklist, recorder.blotter
    return judge
