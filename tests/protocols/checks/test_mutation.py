"""A sample of the mutation benchmark."""

import random

import pytest

from checklists.journal.store import Journal
from protocols.checks.review import Review
from tests.support.mutation import mutants_of, reason_to_survive
from tests.support.runs import CHECKLISTS, whole_run

SAMPLE = 60


def unexplained_survivors(checklist):
    tried = [(trial, mutant) for trial, mutant in mutants_of(checklist, every=4) if not mutant.news]
    sample = random.Random(1).sample(tried, min(SAMPLE, len(tried)))
    return [
        str(mutant) for trial, mutant in sample if trial.survives(mutant) and not reason_to_survive(mutant)
    ]


@pytest.mark.parametrize("checklist", CHECKLISTS)
def test_a_corrupted_reply_costs_its_case_the_pass(checklist):
    assert unexplained_survivors(checklist) == []


@pytest.mark.parametrize("checklist", ["meff-binary"])
def test_without_the_checks_many_would_pass(checklist, monkeypatch):
    whole_run(checklist)
    monkeypatch.setattr(Review, "wrong_field", lambda *arguments, **named: None)
    assert len(unexplained_survivors(checklist)) > SAMPLE / 4


@pytest.mark.parametrize("checklist", CHECKLISTS)
def test_a_rehearsal_gives_no_contradiction(checklist):
    with Journal.open(whole_run(checklist).path) as journal:
        findings = [finding for event in journal.assessed(with_findings=True) for finding in event.findings]
    assert [finding.text for finding in findings if finding.contradiction] == []
