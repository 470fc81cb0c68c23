"""Hand-made traffic for the readers of logs and captures."""

from datetime import UTC, datetime, timedelta

from protocols.logs.identify import every_protocol
from protocols.logs.reader import TrafficReader
from protocols.logs.source import Source

MORNING = datetime(2024, 3, 12, 9, tzinfo=UTC)


def fix(kind, number, body="", *, venue=False, ids=None, at=0.0, keep=None):
    """A FIX message from fields parted by bars, but for those within `keep`. `at` is in seconds."""
    sender, target = ids or (("FGW", "FIRM1") if venue else ("FIRM1", "FGW"))
    sent = (MORNING + timedelta(seconds=at)).strftime("%Y%m%d-%H:%M:%S.%f")[:-3]
    text = f"35={kind}|49={sender}|56={target}|34={number}|52={sent}|{body}".rstrip("|") + "|"
    text = text.replace("|", "\x01")
    fields = (text.replace(keep.replace("|", "\x01"), keep) if keep else text).encode()
    head = b"8=FIXT.1.1\x019=%d\x01%b" % (len(fields), fields)
    return b"%b10=%03d\x01" % (head, sum(head) % 256)


def read_traffic(folder, content, candidates=None):
    path = folder / "traffic"
    path.write_bytes(content)
    reader = TrafficReader(Source(str(path)), candidates or every_protocol())
    return reader, [event for batch in reader for _, event in batch]


def messages_in(events):
    return [event for event in events if event.message]
