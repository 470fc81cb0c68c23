"""Grading a log and writing its run's reports, beside the same at a tenth of the size, in seconds of CPU.

A machine's speed can change by more than the target allows. So the short job is done again and again while
another process does the long one, and on Linux the two take turns on one core.
"""

import argparse
import io
import multiprocessing
import os
import statistics
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import redirect_stderr
from functools import partial
from pathlib import Path

from checklists.api.grade import graded
from checklists.catalog import load_checklist
from checklists.journal.store import Journal
from checklists.records import VERDICT, Result
from checklists.reports import FORMATS, save_report
from tests.benchmarks.measuring import Targets, own_home
from tests.support.traffic import fix

LONGEST_RATIO = 12
TERMS = "453=1|448=FIRM1TG|447=D|452=76|48=100001|22=8|40=2|59=0|54=1|38=100|1138=100|44=99.5|581=3|528=P"


def session(orders):
    """A logon, and then orders that are each accepted and cancelled."""
    yield fix("A", 1, "98=0|108=30|554=secret|1137=9")
    yield fix("A", 1, "98=0|108=30|1409=0|1137=9", venue=True)
    for order in range(1, orders + 1):
        at, known = order / 100, f"37=O{order}|{TERMS}|60=20240312-09:00:00"
        yield fix("D", 2 * order, f"11=C{order}|{TERMS}|60=20240312-09:00:00", at=at)
        yield fix(
            "8", 2 * order, f"17=N{order}|11=C{order}|150=0|39=0|151=100|14=0|{known}", venue=True, at=at
        )
        ids = f"11=X{order}|41=C{order}"
        yield fix("F", 2 * order + 1, f"{ids}|{known}", at=at)
        yield fix("8", 2 * order + 1, f"17=X{order}|{ids}|150=4|39=4|151=0|14=0|{known}", venue=True, at=at)


def grade(log):
    """Returns the CPU time, and the run's file."""
    began = time.process_time()
    with redirect_stderr(io.StringIO()), graded(load_checklist("lse-fix"), str(log)) as (observer, _):
        seconds, recorder = time.process_time() - began, observer.recorder
        assert recorder.results.case("MIT-117").verdict == "passed"
        # One more case is given every message, so that the reports have all of them to write.
        whole = Result(case="MIT-100", verdict="passed", span=(1, recorder.journal.count))
        recorder.add(VERDICT, **whole.model_dump())
        return seconds, recorder.journal.path


def report(format, run):
    with Journal.open(run) as journal:
        began = time.process_time()
        save_report([journal], format, Path(os.devnull))
        return time.process_time() - began, run


def compare(targets, name, pool, job, short, long):
    """Returns the two runs' files."""
    job(short)  # loads everything, in both processes
    pool.submit(job, short).result()
    other, own = pool.submit(job, long), []
    while not (own and other.done()):
        own.append(job(short))
    small, (large, long_run) = statistics.mean(seconds for seconds, _ in own), other.result()
    figure = f"{small:.2f}, {large:.2f} s: {large / small:.1f} times"
    targets.check(name, figure, f"at most {LONGEST_RATIO} times", large / small <= LONGEST_RATIO)
    return own[0][1], long_run


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--messages", type=int, default=100_000)
    messages, targets = parser.parse_args().messages, Targets()
    if sys.platform == "linux":
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    targets.show("messages", f"{messages // 10:,} and {messages:,}")
    with own_home() as home, ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        logs = home / "short.log", home / "long.log"
        for log, size in zip(logs, (messages // 10, messages), strict=True):
            log.write_bytes(b"\n".join(session(size // 4)))
        runs = compare(targets, "grade", pool, grade, *logs)
        for format in FORMATS:
            compare(targets, f"report, {format}", pool, partial(report, format), *runs)
    return targets.status


if __name__ == "__main__":
    sys.exit(main())
