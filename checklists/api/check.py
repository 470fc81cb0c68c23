"""What the commands and the app share before the call: gateways outside any run, and the check."""

import time
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager
from dataclasses import dataclass, field

from rich.text import Text

from checklists.api.desk import run_header
from checklists.cases.model import Checklist
from checklists.cases.scope import in_scope, some
from checklists.journal.recorder import Recorder
from checklists.journal.store import Journal
from checklists.paths import data_folder
from checklists.preflight.connectivity import STAGES, Finding, check_gateways
from checklists.preflight.readiness import gap_words, gaps
from checklists.profile.model import Profile
from checklists.runner.sessions.manager import Gateways
from checklists.runner.sessions.passwords import Prompt
from checklists.runner.sessions.seqnum_store import SequenceStore
from simulator.control import ControlClient
from tui.theme import BAD, GOOD, IN, MUTED, WARN, line


@asynccontextmanager
async def open_gateways(
    checklist: Checklist, profile: Profile, prompt: Prompt | None
) -> AsyncIterator[tuple[Gateways, Recorder]]:
    """What crosses the wire is kept as a run is, but apart from the runs, and only if there was any."""
    header = run_header(checklist, profile, time.time(), [])
    with Journal.create(header, data_folder() / "checks") as journal:
        recorder = Recorder(journal, time.time)
        gateways = Gateways(checklist, profile, recorder, SequenceStore())
        gateways.passwords.prompt = prompt
        try:
            await gateways.restore(
                ControlClient(profile.simulator.control, profile.simulator.token_file)
                if profile.simulator
                else None
            )
            yield gateways, recorder
        finally:
            await gateways.close()
    for suffix in (".lock", *([] if journal.count else [journal.path.suffix])):
        journal.path.with_suffix(suffix).unlink(missing_ok=True)


def _told(found: Finding) -> Iterator[tuple[int, Text]]:
    mark, style = ("!", WARN) if found.secondary else ("✗", BAD)
    stages = [(f"✓ {STAGES[stage]}  ", GOOD) for stage in found.passed]
    stages += [(f"{mark} {STAGES[found.failed]}", style)] if found.failed else []
    if not found.secondary:
        yield 0, line((found.gateway, "bold"), f"  {found.address}")
    yield 2, line((f"secondary {found.address}  " * found.secondary, MUTED), *stages, (found.remark, MUTED))
    if found.failed:
        yield 4, line((f"{found.reason[:1].upper()}{found.reason[1:].rstrip('.')}.", style))
    if found.advice:
        yield 4, line(f"→ {found.advice}")


@dataclass
class Check:
    checklist: Checklist
    profile: Profile
    findings: list[Finding] = field(default_factory=list)
    missing: dict[str, list[str]] = field(default_factory=dict)

    @property
    def ready(self) -> bool:
        return not self.missing and not any(each.failed and not each.secondary for each in self.findings)

    async def lines(self, prompt: Prompt | None) -> AsyncIterator[tuple[int, Text]]:
        """Do the check, and tell it as it goes: each line with its indent."""
        checklist, profile = self.checklist, self.profile
        kind = ("rehearsal", IN) if profile.rehearsal else ("real venue", f"bold {BAD}")
        async with open_gateways(checklist, profile, prompt) as (gateways, recorder):
            yield 0, line((f"{checklist.title}, ", "bold"), kind, (". No order is sent.", MUTED))
            async for found in check_gateways(checklist, gateways):
                self.findings.append(found)
                for each in _told(found):
                    yield each
            if any(recorder.blotter.orders):
                words = f"! Reports on orders came: certdesk open --run {recorder.journal.path}"
                yield 0, line((words, WARN))
        cases = in_scope(checklist, profile.scope)
        self.missing = gaps(checklist, profile, cases)
        yield 0, line(("Cases", "bold"), f"  {len(cases)} of {len(checklist.cases)} in scope")
        for key, stopped in self.missing.items():
            yield 2, line((f"✗ {gap_words(key)}", BAD), f", which stops {some(stopped)}.")
        advice = "→ Fill these in, or leave those cases out under scope."
        yield 2, line(advice if self.missing else ("✓ the profile gives all that they need", GOOD))
        yield 0, line(("Ready.", f"bold {GOOD}") if self.ready else ("Not ready.", f"bold {BAD}"))
