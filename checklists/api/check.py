"""What the commands and the app share before the call: gateways outside any run, and the check."""

import time
from collections.abc import AsyncGenerator, AsyncIterator, Collection, Sequence
from contextlib import asynccontextmanager
from dataclasses import dataclass, field
from pathlib import Path

from checklists.api.desk import run_header
from checklists.cases.model import Case, Checklist
from checklists.cases.scope import in_scope
from checklists.journal.recorder import Recorder
from checklists.journal.store import Journal
from checklists.paths import data_folder
from checklists.preflight.connectivity import Finding, check_gateways
from checklists.preflight.readiness import gaps
from checklists.profile.model import Profile
from checklists.runner.sessions.manager import Gateways
from checklists.runner.sessions.passwords import Prompt
from checklists.runner.sessions.seqnum_store import SequenceStore
from protocols.errors import BadInputError
from protocols.events import NoticeEvent
from protocols.util.text import did_you_mean
from simulator.control import ControlClient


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
        for connection in gateways.connections.values():
            connection.session.may_resend = False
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


@dataclass
class Check:
    checklist: Checklist
    profile: Profile
    change_passwords: Collection[str] | None = None
    """The gateways whose logon is to change the password. If it is empty, all that can."""
    findings: list[Finding] = field(default_factory=list)
    cases: Sequence[Case] = ()
    """Those in scope."""
    missing: dict[str, list[str]] = field(default_factory=dict)
    run_with_reports: Path | None = None
    """Where the traffic is kept, if the logons brought reports on orders."""

    @property
    def ready(self) -> bool:
        return not self.missing and not any(each.failed and not each.secondary for each in self.findings)

    async def run(self, prompt: Prompt | None) -> AsyncGenerator[Finding, None]:
        """Try each address, and then see what the profile lacks."""
        async with open_gateways(self.checklist, self.profile, prompt) as (gateways, recorder):
            noted = 0
            async for found in check_gateways(self.checklist, gateways, self._to_change(gateways)):
                notices = [each for each in recorder.journal.of_type(NoticeEvent) if each.number > noted]
                found.notes += (
                    each.text for each in notices if each.trouble and each.gateway == found.gateway
                )
                noted = recorder.journal.count
                self.findings.append(found)
                yield found
            self.run_with_reports = recorder.journal.path if any(recorder.blotter.orders) else None
        self.cases = in_scope(self.checklist, self.profile.scope)
        self.missing = gaps(self.checklist, self.profile, self.cases)

    def _to_change(self, gateways: Gateways) -> Collection[str]:
        if self.change_passwords is None:
            return ()
        able = [name for name in gateways.connections if gateways.can_change_password(name)]
        if not able:
            raise BadInputError("No gateway of this profile has a password that its logon can change.")
        for name in self.change_passwords:
            if name not in able:
                raise BadInputError(
                    f"The logon of {name} cannot change a password.{did_you_mean(name, able)}"
                )
        return self.change_passwords or able
