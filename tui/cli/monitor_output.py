"""What `watch`, `grade` and `host` print when they have no screen."""

import asyncio

from checklists.api.watch import WatchOptions, address_lines, open_watch
from checklists.cases.model import Checklist
from checklists.journal.recorder import Recorder
from checklists.monitor.runner import MonitorRunner
from checklists.profile.model import Profile
from checklists.records import VERDICT, Verdict
from protocols.events import LINE, NOTICE, Event
from protocols.util.text import visible
from tui.cli.serve import until_stopped


def outcome_lines(recorder: Recorder, faults: int) -> list[str]:
    header, counts = recorder.journal.header, recorder.standing.counts()
    tally = ", ".join(f"{count} {verdict}" for verdict, count in sorted(counts.items(), reverse=True))
    where = ", in a rehearsal on the simulator" if header.rehearsal else ""
    return [
        "",
        f"{tally}{where}. {faults or 'No'} fault{'s' * (faults != 1)} in the application.",
        f"To look at it: certdesk open --run {header.id}",
        f"For the report: certdesk report {header.id} --output report.html",
    ]


async def watch_without_screen(checklist: Checklist, profile: Profile | None, options: WatchOptions) -> int:
    stopping = asyncio.create_task(until_stopped())
    await asyncio.sleep(0)  # the signals must be caught before anyone learns that we listen
    async with open_watch(checklist, profile, options) as desk:
        venue = "the simulator" if desk.profile.rehearsal else "the venue"
        print(f"Watching {visible(checklist.title)} before {venue}. Ctrl+C stops. Point the application at:")
        print("\n".join(f"  {visible(line)}" for line in address_lines(desk)))
        hint = "Add --write-profile FILE for the ids and passwords." if profile is None else ""
        print(f"Profile: {options.write_profile}" if options.write_profile else hint, flush=True)
        desk.recorder.listeners.append(lambda events: _tell(desk, events))
        await stopping
    print("\n".join(outcome_lines(desk.recorder, sum(desk.observer.faults.counts.values()))))
    return 0 if desk.recorder.standing.clean else 1


def _tell(desk: MonitorRunner, events: list[Event]) -> None:
    for event in events:
        data = event.data
        if event.kind == VERDICT and data["verdict"] != Verdict.NOT_RUN:
            title = desk.recorder.standing.case(data["case"]).info.title
            words = f"{data['verdict']:8}{data['case']}  {title}  {data['reason'] or ''}"
        elif event.kind == LINE:
            words = f"{'':8}{event.gateway} {data['state']}  {data.get('reason', '')}"
        elif event.kind == NOTICE:
            words = f"{'':8}{event.gateway} {data['text']}"
        else:
            continue
        print(visible(words.rstrip()), flush=True)
