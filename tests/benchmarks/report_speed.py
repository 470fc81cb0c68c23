"""Grading a log and writing its run's reports, beside the same at a tenth of the size, in seconds of CPU."""

import argparse
import io
import os
import statistics
import sys
import time
from contextlib import redirect_stderr
from pathlib import Path

from checklists.api.grade import graded
from checklists.catalog import load_checklist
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


def costs(folder, messages):
    (log := folder / "messages.log").write_bytes(b"\n".join(session(messages // 4)))
    began = time.process_time()
    with graded(load_checklist("lse-fix"), str(log)) as (observer, _):
        found, recorder = {"grade": time.process_time() - began}, observer.recorder
        assert recorder.results.case("MIT-117").verdict == "passed"
        # One more case is given every message, so that the reports have all of them to write.
        whole = Result(case="MIT-100", verdict="passed", span=(1, recorder.journal.count))
        recorder.add(VERDICT, **whole.model_dump())
        for format in FORMATS:
            began = time.process_time()
            save_report([recorder.journal], format, Path(os.devnull))
            found[f"report, {format}"] = time.process_time() - began
    return found


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--messages", type=int, default=100_000)
    messages, targets = parser.parse_args().messages, Targets()
    with own_home() as home, redirect_stderr(io.StringIO()):  # which would show progress
        costs(home, 100)  # loads everything
        # Short runs on both sides of the long one, so that a change in the machine's speed evens out.
        runs = [costs(home, messages // share) for share in (10, 10, 10, 1, 10, 10, 10)]
    large = runs.pop(3)
    small = {name: statistics.mean(run[name] for run in runs) for name in large}
    targets.show("messages", f"{messages // 10:,} and {messages:,}")
    for name, seconds in large.items():
        ratio = seconds / small[name]
        figure = f"{small[name]:.2f}, {seconds:.2f} s: {ratio:.1f} times"
        targets.check(name, figure, f"at most {LONGEST_RATIO} times", ratio <= LONGEST_RATIO)
    return targets.status


if __name__ == "__main__":
    sys.exit(main())
