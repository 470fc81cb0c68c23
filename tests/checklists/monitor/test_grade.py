"""A passing run of each checklist, exported as a capture and graded. They are found, not listed."""

from dataclasses import replace
from types import SimpleNamespace

import pytest

from checklists.api import grade
from checklists.api.grade import graded
from checklists.journal.store import Journal
from checklists.monitor.case_detector import CaseDetector
from checklists.profile.model import profile_from
from checklists.reports.pcap import export_pcap
from protocols.logs.export import PcapWriter
from tests.support.hosting import narrowed
from tests.support.runs import CHECKLISTS, lighten, whole_run

LONGEST_REPLAYED = 300


def wire(events):
    return sorted((event.direction, event.message.raw) for event in events if event.message)


def deciding_message(journal, result):
    """The last message that one of the case's own steps counted."""
    numbers = sorted(number for step in result.steps if not step.preparation for number in step.evidence)
    return next((event for event in map(journal.event, reversed(numbers)) if event.message), None)


def passes(run, journal, signature, events, until):
    """The events' numbers must run from 1, as a journal's do."""
    events = [replace(event, number=number) for number, event in enumerate(events, 1)]
    stored = SimpleNamespace(
        header=journal.header, dialects=journal.dialects, event=lambda number: events[number - 1]
    )
    detector = CaseDetector(run.checklist, run.profile, stored, [signature])
    for event in events:
        detector.take(event)
    detector.advance(until)
    return any(result.verdict == "passed" for result in detector.drain())


def survives_removal(run, journal, signature, result):
    """Messages of the same name that come after the deciding one could stand in for it, so they go too."""
    deciding = deciding_message(journal, result)
    events = [event for event in journal.events(*result.span) if event.kind in ("message", "line")]
    if deciding is None or len(events) > LONGEST_REPLAYED:
        return None
    later = (event for event in events if event.message and event.number >= deciding.number)
    removed = {event.number for event in later if event.message.name == deciding.message.name}
    return passes(
        run, journal, signature, [event for event in events if event.number not in removed], result.ended
    )


@pytest.mark.parametrize("name", CHECKLISTS)
def test_a_capture_passes_what_the_wire_can_prove_and_not_without_the_deciding_message(
    name, tmp_path, monkeypatch
):
    # No profile is given, so the gateways must be worked out; but the run's load test was a short one.
    monkeypatch.setattr(grade, "profile_from", lambda data, checklist: profile_from(lighten(data), checklist))
    run, path = whole_run(name), tmp_path / "run.pcap"
    with Journal.open(run.path) as journal, path.open("wb") as file:
        export_pcap(journal, file)
        sent = wire(journal.events())
    with graded(run.checklist, str(path)) as (observer, _):
        journal, cases, signatures = (
            observer.recorder.journal,
            observer.recorder.results.cases,
            observer.signatures,
        )
        assert wire(journal.events()) == sent
        assert (journal.header.mode, journal.header.rehearsal) == ("graded", True)
        verdicts = {case_id: case.verdict for case_id, case in cases.items()}
        assert verdicts == {
            signature.case.id: "not-run" if signature.lacking else "passed" for signature in signatures
        }
        provable = [signature for signature in signatures if not signature.lacking]
        assert len(provable) >= 0.9 * len(signatures)
        survived = {
            one.case.id: survives_removal(run, journal, one, cases[one.case.id].latest) for one in provable
        }
        assert [case_id for case_id, outcome in survived.items() if outcome] == []
        assert list(survived.values()).count(False) >= 0.9 * len(provable)


@pytest.mark.parametrize("name", CHECKLISTS)
def test_one_case_is_graded_from_a_capture_of_its_own_and_not_from_one_cut_short(name, tmp_path):
    run, path = whole_run(name), tmp_path / "case.pcap"
    feeds = {gateway for gateway, settings in run.profile.gateways.items() if settings.transport == "udp"}
    with Journal.open(run.path) as journal:
        result = next(result for result in run.results if deciding_message(journal, result))
        deciding, following = deciding_message(journal, result), run.results[run.results.index(result) + 2]
        events = list(journal.events(1, following.attempt))  # a silence needs something after it
        checklist = narrowed(run.checklist, run.checklist.cases[: run.results.index(result) + 1])
        for kept, verdict in (
            (events, "passed"),
            ([e for e in events if e.number < deciding.number], "not-run"),
        ):
            with path.open("wb") as file:
                PcapWriter(file, journal.dialects, feeds).write(kept)
            with graded(checklist, str(path), run.profile) as (observer, _):
                assert observer.recorder.results.case(result.case).verdict == verdict
