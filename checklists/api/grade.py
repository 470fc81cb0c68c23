"""`grade`: a run made from a log or a capture."""

import asyncio
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import chain

from checklists.api.desk import run_header, simulated
from checklists.cases.model import Checklist
from checklists.journal.recorder import Recorder
from checklists.journal.store import Journal
from checklists.monitor.gateway_hints import assignments, candidates
from checklists.monitor.pipeline import Observer
from checklists.profile.model import Profile, profile_from
from checklists.records import GatewayInfo, RunHeader
from protocols.errors import CertdeskError, StorageError
from protocols.events import NOTICE
from protocols.logs.reader import TrafficReader
from protocols.logs.source import Source
from protocols.settings import GatewaySettings


@contextmanager
def graded(
    checklist: Checklist,
    path: str,
    profile: Profile | None = None,
    *,
    gateways: Sequence[str] = (),
    rate_limit: int = 0,
    progress: Callable[[TrafficReader], None] = lambda reader: None,
) -> Iterator[tuple[Observer, TrafficReader]]:
    """The finished run, open until the block ends. A file with no messages makes no run.

    If the reading is cut short, the run is marked incomplete, and the exception gets a note that says so.
    """
    assigned, source = assignments(gateways, checklist), Source(path)
    rehearsal = None if profile or not checklist.simulator else asyncio.run(_simulators_profile(checklist))
    reader = TrafficReader(source, candidates(checklist, profile or rehearsal), assigned)
    batches, first = iter(reader), []
    while not reader.messages:
        first += next(batches)
    profile = profile or _likely_profile(checklist, reader, rehearsal)
    with Journal.create(_header(checklist, profile, reader)) as journal:
        # A step that is only for firms with a drop copy, say, applies if the file has one.
        present = {session.gateway.name for session in reader.sessions.values()}
        present |= {name for name, use in checklist.gateways.items() if use.same_as}
        seen = {
            name: settings
            for name, settings in profile.gateways.items()
            if name in present or not checklist.gateways[name].optional
        }
        observer = Observer(
            checklist,
            profile.model_copy(update={"gateways": seen}),
            Recorder(journal, time.time),
            rate_limit,
            wire=all(session.medium in ("tcp", "udp") for session in reader.sessions.values()),
        )
        observer.recorder.secrets = reader.secrets
        try:
            for batch in chain([first], batches):
                observer.take(event for _, event in batch)
                progress(reader)
        except (KeyboardInterrupt, CertdeskError) as error:
            error.add_note(_note_incomplete(observer.recorder, reader, error))
            raise
        if remarks := reader.remarks():
            observer.recorder.add(NOTICE, text=" ".join(remarks))
        observer.outlast()
        observer.finish()
        yield observer, reader


def _note_incomplete(recorder: Recorder, reader: TrafficReader, error: BaseException) -> str:
    cause = "was interrupted" if isinstance(error, KeyboardInterrupt) else "failed"
    text = f"Grading {cause} within the first {reader.messages:,} messages of {reader.source.name}."
    with suppress(StorageError):  # a run that lacks its closing event is incomplete even without this
        recorder.add(NOTICE, text=text, incomplete=True)
    return f"{text} The run {recorder.journal.header.id} is incomplete."


async def _simulators_profile(checklist: Checklist) -> Profile:
    async with simulated(checklist) as data:
        return profile_from(data, checklist)


def _likely_profile(checklist: Checklist, reader: TrafficReader, rehearsal: Profile | None) -> Profile:
    """Traffic under the simulator's own ids is a rehearsal on its instruments. Of other, nothing is known."""
    sessions = reader.sessions.values()
    if rehearsal and any(one.gateway.ids and one.gateway.ids <= one.logon_values for one in sessions):
        return rehearsal
    gateways = {
        name: GatewaySettings.model_construct(addresses=[""], dictionary=checklist.dictionary_of(name))
        for name in checklist.gateways
    }
    return Profile.model_validate({"checklist": checklist.id, "gateways": gateways})


def _header(checklist: Checklist, profile: Profile, reader: TrafficReader) -> RunHeader:
    header = run_header(checklist, profile, time.time(), mode="graded", source=reader.source.name)
    header.software_name, header.software_version = profile.software_name, profile.software_version
    for name, use in checklist.gateways.items():
        sessions = [session for session in reader.sessions.values() if session.gateway.name == name]
        info = header.gateways.setdefault(name, GatewayInfo(protocol=use.protocol))
        info.addresses = list(dict.fromkeys(session.address for session in sessions if session.address))
        info.user = ", ".join(
            dict.fromkeys(one.name.partition("->")[0] for one in sessions[:5] if one.name != one.address)
        )
        if sessions:
            info.transport = "udp" if sessions[0].medium == "udp" else "tcp"
    return header
