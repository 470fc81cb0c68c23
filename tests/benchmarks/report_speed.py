"""Time and memory of reports on a long run, on Unix: python tests/benchmarks/report_speed.py [MESSAGES]"""

import os
import resource
import sys
import tempfile
import time
from pathlib import Path

from checklists.journal import Journal
from checklists.records import VERDICT, CaseInfo, GatewayInfo, Result, RunHeader
from checklists.reports import save_report
from protocols.events import MESSAGE, Event
from protocols.fix.codec import wrap

BATCH = 1000
FILL = (
    b"35=8|34=7|49=FGW|56=FIRM1|17=E1|11=C1|37=O1|150=F|39=2|32=100|31=9.5|151=0|14=100|48=133215|22=8|54=1|"
)


def long_run(messages):
    """One case, which holds every message."""
    gateways, cases = {"trading": GatewayInfo(protocol="lse.fix")}, [CaseInfo(id="A", title="Load")]
    names = {"checklist": "lse-fix", "title": "Load", "rehearsal": True}
    journal = Journal.create(RunHeader(started=time.time(), gateways=gateways, cases=cases, **names))
    fill = journal.dialects["trading"].codec.decode(wrap("FIXT.1.1", FILL.replace(b"|", b"\x01")))
    for first in range(1, messages, BATCH):
        numbers = range(first, first + BATCH)
        journal.append(
            [Event(MESSAGE, time.time(), "trading", "in", fill, attempt=1, number=n) for n in numbers]
        )
    result = Result(case="A", verdict="passed", attempt=1).model_dump()
    journal.append([Event(VERDICT, time.time(), data=result, number=journal.count + 1)])
    return journal


def main():
    messages = int(sys.argv[1]) if sys.argv[1:] else 100_000
    with tempfile.TemporaryDirectory() as home:
        os.environ["CERTDESK_HOME"] = home
        with long_run(messages) as journal:
            for format in ("html", "json"):
                began = time.process_time()
                save_report([journal], format, Path(os.devnull))
                seconds = time.process_time() - began
                peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
                    1e6 if sys.platform == "darwin" else 1e3
                )
                print(f"{format}: {messages:,} messages in {seconds:.1f} s of CPU, peak {peak:.0f} MB")


if __name__ == "__main__":
    main()
