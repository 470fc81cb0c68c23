"""The session-layer scenarios in session_scenarios.yaml, against the strict client and the simulator."""

import asyncio
import re
from contextlib import AsyncExitStack
from itertools import count
from pathlib import Path

import pytest
import yaml

from protocols.fix.timestamps import write_timestamp
from simulator.exchange import start_exchange
from tests.support.fix_peers import ClientEnd, call
from tests.support.virtual import clock, virtual

SCENARIOS = yaml.safe_load(Path(__file__).with_name("session_scenarios.yaml").read_text(encoding="utf-8"))
VERSIONS = {"fix42": "FIX.4.2", "fix44": "FIX.4.4", "fix50sp2": "FIXT.1.1"}
ORDER = "11=C{n} 21=1 55=TESTA 54=1 60=NOW 38=10 40=2 44=90"
REPORT = "37=O{n} 17=E{n} 150=0 39=0 55=TESTA 54=1 151=10 14=0 6=0 60=NOW"
HEADER = ("43", "97", "122")


class Script:
    def __init__(self, version, end):
        self.version, self.is_client, self.serial = version, end == "client", count(1)
        self.ids = "49=VENUE 56=CLIENT" if self.is_client else "49=CLIENT 56=VENUE"

    async def start(self, stack):
        if self.is_client:
            end = ClientEnd(f"standard.{self.version}", "CLIENT", "VENUE", self.order, validation="strict")
            self.client = await stack.enter_async_context(end)
        else:
            self.exchange = await start_exchange(f"standard.{self.version}", clock=clock)
            stack.push_async_callback(self.exchange.close)
            self.gateway = self.exchange.gateways["trading"]
        await self.connect()

    def order(self, report):
        return "NewOrderSingle", {"ClOrdID": f"C{next(self.serial)}", "Side": "Buy"}

    async def connect(self):
        if self.is_client:
            self.line = await self.client.connect()
            assert (await self.line.next()).type == "A"
        else:
            self.line = await call(self.gateway)

    def message(self, kind, number, *changes):
        body = {"A": "98=0 108=30" + " 1137=9" * (self.version == "fix50sp2")}.get(kind, "")
        if kind == "APP":
            report = REPORT + " 20=0" * (self.version == "fix42")
            kind, body = ("8", report) if self.is_client else ("D", ORDER)
        header = dict(pair.split("=") for pair in f"35={kind} 34={number} {self.ids} 52=NOW".split())
        fields = dict(pair.split("=") for pair in body.format(n=next(self.serial)).split())
        frame, appended = {"8": VERSIONS[self.version]}, []
        for change in changes:
            tag, _, value = change.partition("=")
            if tag[0] == "-":
                (header if tag[1:] in header else fields).pop(tag[1:])
            elif tag[0] == "+":
                appended.append((tag[1:], value))
            else:
                (frame if tag in ("8", "9", "10") else header if tag in (*header, *HEADER) else fields)[
                    tag
                ] = value
        text = "".join(f"{tag}={value}|" for tag, value in [*header.items(), *fields.items(), *appended])
        text = re.sub(r"NOW([+-]\d+)?", lambda found: write_timestamp(clock() + int(found[1] or 0)), text)
        raw = f"8={frame['8']}|9={frame.get('9', len(text))}|{text}".replace("|", "\x01").encode()
        return raw + f"10={frame.get('10', f'{sum(raw) % 256:03}')}\x01".encode()

    async def expect(self, kind, *pairs):
        optional, kind = kind.endswith("?"), kind.rstrip("?")
        kind = ("D" if self.is_client else "8") if kind == "APP" else kind
        found = await self.line.next()
        if optional and (found is None or found.type != kind):
            self.line.unread[:0] = [found] if found else []
            return
        assert found is not None
        assert (found.type, found.problem) == (kind, None), found.raw
        for pair in pairs:
            # FIX 4.2 has no reason codes above 11.
            absent = self.version == "fix42" and pair.startswith("373=") and int(pair[4:]) > 11
            assert (b"\x01373=" not in found.raw) if absent else f"\x01{pair}\x01".encode() in found.raw, (
                found.raw
            )

    async def step(self, text):
        word, *rest = text.split()
        if word == ">":
            await self.line.write(self.message(*rest))
        elif word == "<":
            await self.expect(*rest)
        elif word in ("quiet", "closed"):
            assert await self.line.next() is None
            assert self.line.closed == (word == "closed")
        elif word == "wait":
            await asyncio.sleep(float(rest[0]))
        elif word == "reconnect":
            await self.connect()
        elif text == "log out" and self.is_client:
            self.client.connection.logout()
        elif text == "log out":
            self.gateway.log_out(self.gateway.connections[0], "End of day")
        elif word == "send":
            self.gateway.repeat(self.gateway.user, 1)
        else:
            assert text == "second logon is closed"
            second = await call(self.gateway)
            await second.write(self.message("A", 1))
            assert (await second.next(), second.closed) == (None, True)


@pytest.mark.parametrize(
    ("scenario", "version", "end"),
    [
        pytest.param(scenario, version, end, id=f"{scenario['id']}-{version}-{end}")
        for scenario in SCENARIOS
        for version in scenario.get("versions", VERSIONS)
        for end in ("client", "simulator")
        if scenario.get("only", end) == end
    ],
)
@virtual
async def test_scenario(scenario, version, end):
    script = Script(version, end)
    async with AsyncExitStack() as stack:
        await script.start(stack)
        opening = ["> A 1"] + ["< A 34=1"] * (end == "simulator") if scenario.get("logon", True) else []
        for step in opening + scenario["steps"]:
            await script.step(step)
        script.line.transport.abort()
