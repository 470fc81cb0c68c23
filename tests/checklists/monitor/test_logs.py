"""Grading logs written by hand: what is admitted, and an interruption."""

import pytest

from checklists.api.grade import graded
from checklists.catalog import load_checklist
from checklists.journal.store import Journal, find_run
from checklists.records import FinishedEvent
from protocols.events import NoticeEvent
from tests.support.traffic import fix
from tests.support.watching import COMMON, TERMS

LOGON = "98=0|108=30|1137=9"
ORDER = [fix("A", 1, LOGON), fix("A", 1, LOGON, venue=True), fix("D", 2, f"11=A|{COMMON}|{TERMS}|40=1")]
FILL = "11=A|37=O1|17=E1|150=F|39=2|48=100001|22=8|54=1|38=100|32=100|31=99|151=0|14=100"
MARKET_ORDER = "MIT-102"


def grading(tmp_path, messages, **options):
    (tmp_path / "day.log").write_bytes(b"\n".join(messages))
    return graded(load_checklist("lse-fix"), str(tmp_path / "day.log"), **options)


@pytest.mark.parametrize(
    ("replies", "verdict", "words"),
    [
        ([fix("8", 2, FILL, venue=True)], "passed", ""),
        ([fix("8", 7, FILL, venue=True)], "passed", ""),
        ([fix("3", 2, "45=1|58=late", venue=True), fix("8", 3, FILL, venue=True)], "passed", ""),
        ([fix("8", 1, FILL, venue=True)], "not-run", "does not count"),
        ([fix("8", 2, f"{FILL}|150=8", venue=True)], "not-run", "does not count"),
    ],
    ids=["plain", "after a gap in the log", "after another message's reject", "too low", "two ExecTypes"],
)
def test_only_an_admitted_fill_counts(tmp_path, replies, verdict, words):
    with grading(tmp_path, ORDER + replies) as (observer, _):
        result = observer.recorder.results.case(MARKET_ORDER).latest
        assert (result.verdict, words in (result.reason or "")) == (verdict, True)


def test_an_interrupted_run_says_that_it_is_incomplete(tmp_path):
    def interrupt(reader):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as caught, grading(tmp_path, ORDER, progress=interrupt):
        pass
    with Journal.open(find_run("last")) as journal:
        assert f"{journal.header.id} is incomplete" in caught.value.__notes__[0]
        assert [notice.incomplete for notice in journal.of_type(NoticeEvent)] == [True]
        assert not list(journal.of_type(FinishedEvent))
