"""Starting inputs for the fuzzers, cut from a rehearsal of every checklist."""

import gzip
import io
from collections import defaultdict

from checklists.journal.store import Journal
from protocols.logs.export import PcapWriter
from protocols.util.tables import write_workbook
from tests.protocols.dictionary.test_counterparty import ORCHESTRA, QUICKFIX
from tests.protocols.layouts.test_correction import CANCEL
from tests.protocols.logs.test_capture import FIX_TALK, segments
from tests.protocols.logs.test_mirrors import WRAPPED, pcap
from tests.support.runs import CHECKLISTS, whole_run

MOST_MESSAGES = 5
_LOG_FORMS = (
    lambda lines: b"".join(lines),
    lambda lines: b"\r\n".join(b"20261221-10:00:00.123 : " + line.replace(b"\x01", b"|") for line in lines),
    lambda lines: (
        b"\n".join(line.replace(b"\x01", b"^A") for line in lines).decode("latin-1").encode("utf-16")
    ),
    lambda lines: gzip.compress(b"\n".join(lines)),
)
_FILES = {
    "dictionary": [QUICKFIX.format(encoding="utf-8", more="").encode(), ORCHESTRA.encode()],
    "table": [CANCEL.encode(), "Tag,Name,Req\n117,QuoteID,Y\n296,NoSets,N\n302,→ Set ID,Y".encode()],
    "capture": [pcap(map(wrap, segments(FIX_TALK[:2]))) for wrap in WRAPPED.values()],
}


def _cases(journal):
    """Each case's last few messages on each gateway, after that gateway's first logon."""
    logons, cases = defaultdict(list), defaultdict(list)
    for event in journal.events():
        if event.message:
            opening = len(logons[event.gateway]) < 2
            (logons[event.gateway] if opening else cases[event.gateway, event.attempt]).append(event)
    return [logons[gateway] + events[-MOST_MESSAGES:] for (gateway, _), events in cases.items()]


def write_seeds(folder):
    """One folder for each target."""
    for target, samples in _FILES.items():
        (folder / target).mkdir(parents=True, exist_ok=True)
        for number, content in enumerate(samples):
            (folder / target / f"sample-{number}").write_bytes(content)
    write_workbook(folder / "table" / "workbook", "F", [line.split("\t") for line in CANCEL.splitlines()])
    for checklist in CHECKLISTS:
        with Journal.open(whole_run(checklist).path) as journal:
            feeds = {name for name, info in journal.header.gateways.items() if info.transport == "udp"}
            for number, events in enumerate(_cases(journal)):
                raws = [event.message.raw for event in events]
                seeds = {journal.dialects[events[0].gateway].name: b"".join(raws)}
                if number % 5 == 0:
                    PcapWriter(capture := io.BytesIO(), journal.dialects, feeds).write(events[:5])
                    seeds |= {"capture": capture.getvalue(), "log": _LOG_FORMS[number % 4](raws[:4])}
                for target, content in seeds.items():
                    (folder / target).mkdir(parents=True, exist_ok=True)
                    (folder / target / f"{checklist}-{number}").write_bytes(content)
