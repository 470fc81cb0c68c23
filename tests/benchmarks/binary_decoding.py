"""Decoding LSE native execution reports, beside plain construct on the same layout.

certdesk finds the message's type and makes a Message of text, Decimal prices and unpacked bits. The peer is
told the type, and reads only numbers and padded text.
"""

import sys
import time

import construct

from protocols.dialect import load_dialect
from tests.benchmarks.fills import native_reports
from tests.benchmarks.measuring import Targets

MESSAGES, ROUNDS, TARGET = 10_000, 5, 4


def plain_field(row):
    if row.type.kind == "reserved":
        return construct.Padding(row.length)
    if row.type.kind == "text":
        return row.name / construct.PaddedString(row.length, "ascii")
    return row.name / getattr(construct, f"Int{row.length * 8}{'s' if row.type.kind == 'int' else 'u'}l")


def rate(decode, raws):
    began = time.process_time()
    for raw in raws:
        decode(raw)
    return len(raws) / (time.process_time() - began)


def main():
    codec, raws = load_dialect("lse.native").codec, list(native_reports(MESSAGES))
    plain = construct.Struct(*map(plain_field, codec.layouts["ExecutionReport"].rows))
    for name in ("ExecID", "OrderID", "LastQty", "SecurityID"):
        assert codec.decode(raws[-1]).fields[name] == plain.parse(raws[-1])[name]
    rounds = [(rate(codec.decode, raws), rate(plain.parse, raws)) for _ in range(ROUNDS)]
    ours, theirs = map(max, zip(*rounds, strict=True))
    targets = Targets()
    targets.show("plain construct", f"{theirs:,.0f} a second")
    targets.show("certdesk", f"{ours:,.0f} a second")
    targets.check("times as fast", f"{ours / theirs:.1f}", f"at least {TARGET}", ours >= TARGET * theirs)
    return targets.status


if __name__ == "__main__":
    sys.exit(main())
