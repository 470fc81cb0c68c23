"""Putting a desk together: its checklist, its profile or the built-in simulator, and its run."""

import secrets
import time
from collections.abc import AsyncIterator, Sequence
from contextlib import AsyncExitStack, asynccontextmanager
from importlib.metadata import version
from pathlib import Path
from typing import Any

from checklists.api.evidence import evidence_fields
from checklists.cases.model import Case, Checklist
from checklists.journal.recorder import Recorder
from checklists.journal.store import Journal
from checklists.preflight.case_selection import set_scope
from checklists.profile.model import DEFAULT_PACE, Profile, profile_from
from checklists.records import VERDICT, GatewayInfo, Result, RunHeader, Verdict
from checklists.runner.desk import Desk
from checklists.runner.lint import check_checklist
from checklists.runner.resume import unfinished_attempt
from checklists.runner.sessions.seqnum_store import SequenceStore
from protocols.dialect import load_dialect
from protocols.dictionary.counterparty import dictionary_override
from protocols.errors import BadInputError
from protocols.events import NEW_VENUE, NOTICE, Clock
from simulator.control import ControlClient
from simulator.exchange import start_exchange


@asynccontextmanager
async def simulated(
    checklist: Checklist, *, clock: Clock = time.time, pace: float = DEFAULT_PACE, **options: Any
) -> AsyncIterator[dict[str, Any]]:
    """Serve the checklist's simulator, and yield the data of a profile that reaches it."""
    if not checklist.simulator:
        raise BadInputError(f"{checklist.id} names no simulator, so it needs a profile.")
    options.setdefault("seed", secrets.randbits(31))
    dictionaries = {name: paths for name in checklist.gateways if (paths := checklist.dictionary_of(name))}
    for name, paths in dictionaries.items():
        overrides = options["overrides"] = dict(options.get("overrides") or {})
        overrides[name] = {**dictionary_override(paths), **overrides.get(name, {})}
    exchange = await start_exchange(checklist.simulator, clock=clock, pace=pace, **options)
    try:
        data = exchange.profile()
        gateways = {name: table for name, table in data["gateways"].items() if name in checklist.gateways}
        for name in dictionaries.keys() & gateways.keys():
            gateways[name]["dictionary"] = [str(path.resolve()) for path in dictionaries[name]]
        yield {"checklist": checklist.id, **data, "gateways": gateways}
    finally:
        await exchange.close()


def run_header(
    checklist: Checklist, profile: Profile, started: float, cases: Sequence[Case] | None = None, **more: Any
) -> RunHeader:
    gateways = {
        name: GatewayInfo(
            protocol=checklist.gateways[name].protocol,
            addresses=settings.addresses,
            user=settings.user,
            transport=settings.transport,
            overrides=profile.overrides(name),
        )
        for name, settings in profile.gateways.items()
    }
    check_checklist(checklist, {name: load_dialect(g.protocol, g.overrides) for name, g in gateways.items()})
    return RunHeader(
        checklist=checklist.id,
        checklist_file=checklist.named_file,
        title=checklist.title,
        guide=checklist.guide,
        caveat=checklist.caveat,
        started=started,
        rehearsal=profile.rehearsal,
        pace=profile.pace,
        profile=str(profile.path or ""),
        firm=profile.firm,
        counterparty=profile.counterparty
        or ("certdesk's simulator" if profile.rehearsal else checklist.counterparty),
        software_name=profile.software_name or "certdesk",
        software_version=profile.software_version or ("" if profile.software_name else version("certdesk")),
        certdesk_version=version("certdesk"),
        gateways=gateways,
        cases=[case.info for case in (checklist.cases if cases is None else cases)],
        **{**evidence_fields(checklist, profile, cases), **more},
    )


@asynccontextmanager
async def open_desk(
    checklist: Checklist,
    profile: Profile | None = None,
    *,
    run: Path | None = None,
    cases: Sequence[Case] | None = None,
    attended: bool = True,
    clock: Clock = time.time,
    pace: float = DEFAULT_PACE,
    lively: bool = False,
    seed: int | None = None,
) -> AsyncIterator[Desk]:
    """With no profile, the built-in simulator is started with `pace`, `lively` and `seed`.

    With `run`, that run goes on: load the checklist and the profile (if any) that its header names.
    """
    async with AsyncExitStack() as stack:
        built_in = profile is None
        if profile is None:
            seeded = {} if seed is None else {"seed": seed}
            data = await stack.enter_async_context(
                simulated(checklist, clock=clock, pace=pace, lively=lively, **seeded)
            )
            profile = profile_from(data, checklist)
        header = run_header(checklist, profile, clock(), cases)
        journal = stack.enter_context(Journal.open(run, write=True) if run else Journal.create(header))
        if run:
            _check_reopened(journal.header, header)
        recorder = Recorder(journal, clock)
        if run and built_in:
            _start_afresh(recorder)
        desk = Desk(
            checklist,
            profile,
            recorder,
            staff=ControlClient(sim.control, sim.token_file) if (sim := profile.simulator) else None,
            attended=attended,
            sequences=None if built_in else SequenceStore(),
        )
        stack.push_async_callback(desk.close)
        await desk.open(resume=bool(run) and not built_in)
        if not run and cases is None:
            set_scope(desk, profile.scope)
        yield desk


def _check_reopened(stored: RunHeader, wanted: RunHeader) -> None:
    if stored.mode != "desk":
        raise BadInputError(f"The run {stored.id} was made from another program's traffic, and cannot go on.")
    if stored.checklist != wanted.checklist:
        raise BadInputError(f"The run {stored.id} is of {stored.checklist}, not {wanted.checklist}.")
    if stored.rehearsal != wanted.rehearsal:
        raise BadInputError(f"The run {stored.id} cannot mix a rehearsal with a real venue. Start a new run.")
    if added := wanted.gateways.keys() - stored.gateways.keys():
        raise BadInputError(f"The run {stored.id} began without the {min(added)} gateway. Start a new run.")


def _start_afresh(recorder: Recorder) -> None:
    """The built-in simulator ended with the last sitting, and so did any attempt that was under way."""
    if last := unfinished_attempt(recorder.journal):
        reason = "Left unfinished when the simulator stopped."
        result = Result(case=last.case, verdict=Verdict.NOT_RUN, reason=reason, attempt=last.number)
        recorder.add(VERDICT, **{**result.model_dump(), "started": last.time, "ended": last.time})
    recorder.add(NOTICE, text="The run goes on against a new simulator.", **{NEW_VENUE: True})
