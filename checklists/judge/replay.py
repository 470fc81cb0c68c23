"""Judging a stored run again, from its journal alone."""

from collections.abc import Iterator

from checklists.cases.model import Checklist, Step
from checklists.journal.admitter import in_counting_order
from checklists.journal.store import Journal
from checklists.judge.correlation import Ref
from checklists.judge.inputs import restored_inputs
from checklists.judge.judge import Judge
from checklists.judge.namespace import Namespace
from checklists.judge.passive import PassiveJudge
from checklists.profile.model import Profile
from checklists.records import AttemptEvent, Result, Verdict, VerdictEvent
from protocols.blotter.model import Blotter
from protocols.errors import BadInputError


def new_blotter(journal: Journal) -> Blotter:
    return Blotter({name: dialect.rules for name, dialect in journal.dialects.items()})


def stored_judge(
    journal: Journal,
    begun: AttemptEvent,
    blotter: Blotter,
    otherwise: tuple[Checklist, Profile] | None = None,
) -> Judge:
    """The attempt's judge as it began. `otherwise` serves an attempt that stored no inputs."""
    inputs = restored_inputs(begun.inputs) if begun.inputs else otherwise
    if inputs is None:
        raise BadInputError(f"The attempt at {begun.case} was stored without the values that it used.")
    refs = {name: Ref.restored(text) for name, text in begun.refs.items()}
    namespace = Namespace(*inputs, journal.dialects, blotter, refs)
    steps = [Step.model_validate(step) for step in begun.steps]
    if journal.header.mode == "desk":
        return Judge(steps, namespace, begun.time, preparation=begun.preparation)
    return PassiveJudge.of_attempt(steps, namespace, begun.time, begun.preparation)


def judge_again(journal: Journal) -> Iterator[tuple[Result, Result | None]]:
    """Each attempt's stored result, beside the one that its events give now.

    The second is None if the run is too old to hold the values that the attempt used. A case that was
    recognised in traffic, or skipped before it began, had no attempt and is left out.
    """
    blotter, begun, judge = new_blotter(journal), 0, None
    for event in in_counting_order(journal.events()):
        blotter.apply(event)
        if isinstance(event, AttemptEvent):
            begun, judge = event.number, stored_judge(journal, event, blotter) if event.inputs else None
        if isinstance(event, VerdictEvent) and begun and (stored := event.result).attempt == begun:
            yield stored, _result(stored, judge) if judge else None
            begun, judge = 0, None
        elif judge and event.attempt == begun:
            judge.take([event])


def _result(stored: Result, judge: Judge) -> Result:
    """An attempt that was left, skipped or begun again has no verdict of the judge's to compare."""
    steps = judge.describe()
    undecided = judge.verdict is None or judge.interference is not None
    if undecided and stored.verdict in (Verdict.NOT_RUN, Verdict.SKIPPED):
        return stored.model_copy(update={"steps": steps})
    return stored.model_copy(
        update={"verdict": judge.verdict or Verdict.NOT_RUN, "reason": judge.reason, "steps": steps}
    )
