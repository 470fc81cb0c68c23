"""Starting inputs for the fuzzers, cut from a rehearsal of every checklist."""

import gzip
import io
from collections import defaultdict

import dpkt

from checklists.journal.store import Journal
from protocols.dialect import load_dialect
from protocols.layouts.present import layout_table
from protocols.logs.export import PcapWriter
from protocols.util.tables import csv_text
from tests.fuzz.files import LAYOUTS, SHEET, workbook_parts
from tests.protocols.dictionary.test_counterparty import ORCHESTRA, QUICKFIX
from tests.protocols.layouts.test_correction import CANCEL
from tests.protocols.logs.test_capture import FIX_TALK, capture, segments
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
_SCRIPT = """ID,Section,Description,Action,Expected result,M/O
1,Session,Log on,35=A|108=30|554=x,35=A,M
2,Orders,Limit,35=D|11=A|55=VOD|54=1|38=100|40=2|44=9|453=1|448=T|452=1,35=8|150=0 then 39=1 or 2,M
,,,35=G|41=A|11=B|38=50,Execution Report with ExecType=Replaced; 37=<id>; 58=ok,
3,Orders,Cancel the order,Order Cancel Request with Side(54)=Buy,35=8|39=4,O
4,Other,Ask the desk,Ring them up,No reject comes,O
"""
_SHEETS = [
    [line.split(mark) for line in text.splitlines()] for text, mark in ((CANCEL, "\t"), (_SCRIPT, ","))
]
_MORE = '<field name="NoAllocs"/><field name="AllocAccount"/><component name="Parties"/><field name="Text"/>'
_TAGS = "Tag,Name,Req\n117,QuoteID,Y\n9001,Desk,N\n296,NoSets,N\n302,→ Set ID,N\n9002,→ Own,Y\n"


def _present(protocol, message):
    dialect = load_dialect(protocol)
    return csv_text(layout_table(dialect, dialect.dictionary.message(message)))


_FILES = {
    "dictionary": [
        *(QUICKFIX.format(encoding="utf-8", more=more).encode() for more in ("", _MORE)),
        ORCHESTRA.encode(),
    ],
    "table": [CANCEL.encode(), _TAGS.encode(), *(_present(*layout).encode() for layout in LAYOUTS)],
    "script": [_SCRIPT.encode()],
    "workbook": [workbook_parts(tuple(map(tuple, rows)))[SHEET] for rows in _SHEETS],
    "data_field": [b"abx\x0110=000\x018=FIX.4.2\x019=5\x01 95=3\x0196=a\x01b\x01354=1\x01355=\x01\x01554=pw"],
    "capture": [
        *(pcap(map(wrap, segments(FIX_TALK[:2]))) for wrap in WRAPPED.values()),
        capture(segments(FIX_TALK, size=50), module=dpkt.pcapng),
    ],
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
    for checklist in CHECKLISTS:
        with Journal.open(whole_run(checklist).path) as journal:
            feeds = {name for name, info in journal.header.gateways.items() if info.transport == "udp"}
            for number, events in enumerate(_cases(journal)):
                raws = [event.message.raw for event in events]
                seeds = {journal.dialects[events[0].gateway].name: b"".join(raws)}
                if number % 5 == 0:
                    PcapWriter(packets := io.BytesIO(), journal.dialects, feeds).write(events[:5])
                    seeds |= {"capture": packets.getvalue(), "log": _LOG_FORMS[number % 4](raws[:4])}
                for target, content in seeds.items():
                    (folder / target).mkdir(parents=True, exist_ok=True)
                    (folder / target / f"{checklist}-{number}").write_bytes(content)
