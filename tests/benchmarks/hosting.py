"""Twenty clients send 50 orders a second each to one `certdesk host`, which answers, stores and judges all.

The clients share one process, and the host has another. Every fifth order trades.
"""

import asyncio
import os
import signal
import subprocess
import sys
import time
from types import SimpleNamespace

from checklists.journal.store import Journal, find_run
from tests.benchmarks.measuring import Targets, milliseconds, own_home, percentile
from tests.support.hosting import Trader
from tests.support.processes import CERTDESK

CLIENTS, RATE, SECONDS = 20, 50, 20


class Timed(Trader):
    def __init__(self, name, address):
        settings = SimpleNamespace(addresses=[address], sender_comp_id=name, target_comp_id="VENUE")
        runner = SimpleNamespace(profile=SimpleNamespace(gateways={"trading": settings}))
        super().__init__(SimpleNamespace(runner=runner), now=time.time)
        self.waiting, self.trips = {}, []

    def _act_on(self, kind, fields):
        super()._act_on(kind, fields)
        self.received.clear()
        if kind == "8" and (sent := self.waiting.pop(fields[11], None)):
            self.trips.append(time.perf_counter() - sent)

    async def trade(self, seconds):
        async with self:
            while not self.up:
                await asyncio.sleep(0.05)
            began = time.perf_counter()
            for count in range(RATE * seconds):
                await asyncio.sleep(max(0, began + count / RATE - time.perf_counter()))
                self.order(100, "101" if count % 5 == 0 else "99")
                self.waiting[self.last_order[11]] = time.perf_counter()
            while self.waiting and time.perf_counter() - began < seconds + 600:
                await asyncio.sleep(0.05)


async def trade(address, seconds):
    traders = [Timed(f"FIRM{number}", address) for number in range(CLIENTS)]
    await asyncio.gather(*(trader.trade(seconds) for trader in traders))
    return [trip for trader in traders for trip in trader.trips]


def main(seconds=SECONDS):
    clients = [word for number in range(CLIENTS) for word in ("--client", f"FIRM{number}")]
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "text": True}
    with own_home(), subprocess.Popen([*CERTDESK, "host", "fix44", *clients], **pipes) as host:
        address = next(line for line in host.stdout if "→" in line).split()[1].rstrip(",")
        try:
            trips = asyncio.run(trade(address, seconds))
        finally:
            host.send_signal(signal.SIGTERM)
        runs = [line.split()[-1] for line in host.stdout if "--run" in line]
        host.wait()
        stored = judged = 0
        for run in runs:
            with Journal.open(find_run(run)) as journal:
                stored += sum(event.message.type == "D" for event in journal.events() if event.message)
                passed = {
                    event.data["case"]
                    for event in journal.of_kind("verdict")
                    if event.data["verdict"] == "passed"
                }
                judged += {"ORD-01", "ORD-03"} <= passed
    targets, orders = Targets(), CLIENTS * RATE * seconds
    targets.check("orders answered", f"{len(trips):,}", f"{orders:,}", len(trips) == orders)
    targets.check("orders stored", f"{stored:,}", f"{orders:,}", stored == orders)
    targets.check("runs with their cases recognised", str(judged), str(CLIENTS), judged == CLIENTS)
    figures = f"median {milliseconds(percentile(trips, 50))}, 99% {milliseconds(percentile(trips, 99))}"
    targets.show("round trip", figures)
    targets.show("the host's processor time, start included", f"{sum(os.times()[2:4]):.1f} s")
    return targets.status


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
