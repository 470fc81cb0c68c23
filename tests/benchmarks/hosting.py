"""Twenty clients send 50 orders a second each to one `certdesk host`, which answers, stores and judges all.

The clients share one process, and write their bytes directly so as to leave the processor to the host. Every
fifth order trades. Each client ends with its only cancel, whose verdict shows how far judging is behind.
"""

import asyncio
import os
import re
import signal
import subprocess
import sys
import time

from checklists.journal.store import Journal, find_run
from protocols.fix.codec import wrap
from protocols.fix.timestamps import write_timestamp
from protocols.settings import split_address
from tests.benchmarks.measuring import Targets, milliseconds, own_home, percentile
from tests.support.processes import CERTDESK

CLIENTS, RATE, SECONDS = 20, 50, 20
ROUND_TRIP_SECONDS, VERDICT_SECONDS, PATIENCE_SECONDS = 0.05, 2.0, 120
CASES = {"ORD-01", "ORD-03", "CXL-01"}
_CL_ORD_ID = re.compile(rb"\x0111=(\w+)\x01")


class Firm(asyncio.Protocol):
    def __init__(self, name):
        self.name, self.number, self.unread = name, 0, b""
        self.logged_on, self.waiting, self.trips = asyncio.Event(), {}, []

    def connection_made(self, transport):
        self.transport = transport
        self.send("A", "98=0|108=600|")

    def send(self, kind, body):
        self.number += 1
        now = write_timestamp(time.time(), 3)
        text = f"35={kind}|49={self.name}|56=VENUE|34={self.number}|52={now}|{body.format(now=now)}"
        self.transport.write(wrap("FIX.4.4", text.replace("|", "\x01").encode()))

    def data_received(self, data):
        self.logged_on.set()
        whole, _, self.unread = (self.unread + data).rpartition(b"\x0110=")
        for client_id in _CL_ORD_ID.findall(whole + b"\x01"):
            if sent := self.waiting.pop(client_id.decode(), None):
                self.trips.append(time.perf_counter() - sent)

    async def trade(self, began, seconds):
        terms = "55=TESTA|54=1|60={now}|38=100|"
        for count in range(RATE * seconds):
            await asyncio.sleep(began + count / RATE - time.perf_counter())
            self.waiting[f"C{count}"] = time.perf_counter()
            self.send("D", f"11=C{count}|{terms}40=2|44={99 if count % 5 else 101}|59=0|")
        while self.waiting:  # or else it would be the case of a cancel before the acknowledgement
            await asyncio.sleep(0.01)
        self.send("F", f"41=C{count}|11=LAST|{terms}")
        self.cancelled_at = time.perf_counter()


async def trade(host, seconds):
    """The round trips, how long each client's last verdict took, and the runs."""
    while "→" not in (line := (await host.stdout.readline()).decode()):
        assert line, "The host did not start."
    address, loop = split_address(line.split()[1].rstrip(",")), asyncio.get_running_loop()
    firms = {f"FIRM{number}": Firm(f"FIRM{number}") for number in range(CLIENTS)}
    for firm in firms.values():
        await loop.create_connection(lambda firm=firm: firm, *address)
        await firm.logged_on.wait()
    began, delays = time.perf_counter(), []

    async def follow_verdicts():
        while len(delays) < CLIENTS and (words := (await host.stdout.readline()).decode().split()):
            if words[1:3] == ["passed", "CXL-01"]:
                delays.append(time.perf_counter() - firms[words[0]].cancelled_at)

    # Real clients do not send in step, so each has its own moment in the cycle.
    trading = (firm.trade(began + at / RATE / CLIENTS, seconds) for at, firm in enumerate(firms.values()))
    await asyncio.wait_for(asyncio.gather(follow_verdicts(), *trading), seconds + PATIENCE_SECONDS)
    return [trip for firm in firms.values() for trip in firm.trips], delays


async def measure(seconds):
    clients = [word for number in range(CLIENTS) for word in ("--client", f"FIRM{number}")]
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE}
    host = await asyncio.create_subprocess_exec(*CERTDESK, "host", "fix44", *clients, **pipes)
    try:
        trips, delays = await trade(host, seconds)
    finally:
        host.send_signal(signal.SIGTERM)
        output, _ = await host.communicate()
    return trips, delays, [line.split()[-1] for line in output.decode().splitlines() if "--run" in line]


def main(seconds=SECONDS):
    with own_home():
        trips, delays, runs = asyncio.run(measure(seconds))
        stored = judged = 0
        for run in runs:
            with Journal.open(find_run(run)) as journal:
                stored += sum(event.message.type == "D" for event in journal.events() if event.message)
                verdicts = (event.data for event in journal.of_kind("verdict"))
                judged += {one["case"] for one in verdicts if one["verdict"] == "passed"} >= CASES
    targets, orders = Targets(), CLIENTS * RATE * seconds
    targets.check("orders answered", f"{len(trips):,}", f"{orders:,}", len(trips) == orders)
    targets.check("orders stored", f"{stored:,}", f"{orders:,}", stored == orders)
    targets.check("runs with their cases recognised", str(judged), str(CLIENTS), judged == CLIENTS)
    median, limit = percentile(trips, 50), f"under {milliseconds(ROUND_TRIP_SECONDS)}"
    targets.check("round trip, median", milliseconds(median), limit, median < ROUND_TRIP_SECONDS)
    targets.show("round trip, 99%", milliseconds(percentile(trips, 99)))
    slowest, limit = max(delays), f"under {VERDICT_SECONDS:g} s"
    targets.check(
        "last request to its verdict, slowest", f"{slowest:.2f} s", limit, slowest < VERDICT_SECONDS
    )
    targets.show("the host's processor time, start included", f"{sum(os.times()[2:4]):.1f} s")
    return targets.status


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
