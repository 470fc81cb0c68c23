"""Finding where a run stood when it was closed or its process died."""

from checklists.journal.recorder import Recorder
from checklists.journal.store import Journal
from checklists.judge.judge import Judge
from checklists.judge.namespace import Namespace
from checklists.records import ATTEMPT, VERDICT
from checklists.runner.attempt import read_attempt
from protocols.blotter.model import Blotter
from protocols.events import LINE, Event


def unfinished_attempt(journal: Journal) -> Event | None:
    """The event that began the last attempt, if that has no verdict."""
    begun = None
    for event in journal.of_kind(ATTEMPT, VERDICT):
        if event.kind == ATTEMPT or event.data["attempt"]:
            begun = event if event.kind == ATTEMPT else None
    return begun


def lines_up(journal: Journal, at: int) -> dict[str, Event]:
    """The gateways that were logged on at a place in the journal."""
    latest = {event.gateway: event for event in journal.of_kind(LINE) if event.number <= at}
    return {gateway: event for gateway, event in latest.items() if event.data["state"] == "up"}


def close_dangling_lines(recorder: Recorder) -> set[str]:
    """Record the disconnects that a crash left unrecorded, and return their gateways."""
    dangling = lines_up(recorder.journal, recorder.journal.count)
    closed = {"state": "closed", "by": "firm", "orderly": False, "reason": "certdesk stopped without warning"}
    for gateway, event in dangling.items():
        recorder.add(LINE, gateway, **{**event.data, **closed})
    return set(dangling)


def judge_again(journal: Journal, begun: Event, namespace: Namespace) -> Judge:
    """A judge that has seen an attempt's events, with conditions seeing the blotter as it was then."""
    plan, refs = read_attempt(begun)
    leaves = (leaf for step in plan.steps if step.expect for leaf in step.expect.leaves())
    needs_blotter = any(leaf.state or leaf.check for leaf in leaves)
    present, namespace.blotter = namespace.blotter, Blotter(namespace.blotter.rules)
    namespace.inherit(refs)
    judge = Judge(plan.steps, namespace, begun.time, preparation=plan.preparation)
    for event in journal.events() if needs_blotter else journal.of_attempt(begun.number):
        namespace.blotter.apply(event)
        if event.attempt == begun.number:
            judge.take([event])
    namespace.blotter = present
    return judge
