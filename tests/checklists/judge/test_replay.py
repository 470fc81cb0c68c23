"""The judge is a function of an attempt's events."""

import pytest

from checklists.journal.store import Journal
from checklists.judge.replay import judge_again
from tests.support.runs import CHECKLISTS, whole_run


def outcome(result):
    return (
        result.verdict,
        result.reason,
        [(step.status, step.evidence, step.recorded) for step in result.steps],
    )


@pytest.mark.parametrize("name", CHECKLISTS)
def test_a_stored_run_is_judged_the_same_from_its_journal_alone(name):
    run = whole_run(name)
    with Journal.open(run.path) as journal:
        pairs = list(judge_again(journal))
    assert len(pairs) >= len(run.results)
    assert [outcome(again) for _, again in pairs] == [outcome(stored) for stored, _ in pairs]
