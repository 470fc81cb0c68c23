"""What the hash chain costs in a flood, as a share of the CPU time from bytes to blotter.

There is no socket, session or screen here, so the share is larger than it is in the app. Two runs, with and
without the chain, take each read in turn.
"""

import gc
import sys
import time

from checklists.journal import store
from checklists.journal.recorder import Recorder
from checklists.records import GatewayInfo, RunHeader
from protocols.events import MESSAGE, Event
from tests.benchmarks import fills
from tests.benchmarks.measuring import Targets, own_home

MESSAGES, MOST = 50_000, 0.05
BATCHES = (10, 100)
"""Messages in one read: at 10,000 a second, with the app idle and with it painting."""


class Unsealed(store.Journal):
    def append(self, events, **options):
        sealing, store.link_events = store.link_events, lambda digest, rows: digest
        super().append(events, **options)
        store.link_events = sealing

    def _move_seal(self, count, digest):
        """It has none."""


def cpu_seconds(reads):
    """With the chain, and without."""
    gateways = {"trading": GatewayInfo(protocol="lse.fix")}
    header = RunHeader(checklist="flood", title="", started=1, rehearsal=True, gateways=gateways, cases=[])
    with store.Journal.create(header.model_copy()) as sealed, Unsealed.create(header) as plain:
        recorders, spent = [Recorder(journal, time.time) for journal in (sealed, plain)], [0.0, 0.0]
        framer = sealed.dialects["trading"].codec.framer()
        for turn, data in enumerate(reads):
            for side in (turn % 2, 1 - turn % 2):  # whoever comes second finds the caches warm
                began = time.thread_time()
                recorders[side].record(
                    [Event(MESSAGE, 1.0, "trading", "in", one) for one in framer.feed(data)]
                )
                spent[side] += time.thread_time() - began
        return spent


def main():
    targets, raws = Targets(), list(fills.fix_reports(MESSAGES))
    gc.disable()  # a full collection would be charged to whichever side it fell on
    with own_home():
        for size in BATCHES:
            sealed, plain = cpu_seconds([b"".join(raws[at : at + size]) for at in range(0, MESSAGES, size)])
            figure = f"{sealed / plain - 1:.1%} of {plain / MESSAGES * 1e6:.0f} µs"
            targets.check(f"sealing, {size} messages a read", figure, "under 5%", sealed / plain - 1 < MOST)
    return targets.status


if __name__ == "__main__":
    sys.exit(main())
