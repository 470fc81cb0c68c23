"""Opening a run on screen: a new one, or a stored one."""

import asyncio
import time
from contextlib import AsyncExitStack, suppress
from functools import partial
from pathlib import Path
from typing import Any

from checklists.api.desk import open_desk
from checklists.cases.model import Checklist
from checklists.catalog import load_checklist
from checklists.journal.recorder import Recorder
from checklists.journal.salvage import salvage
from checklists.journal.store import DamagedRunError, Journal, find_run
from checklists.profile.model import Profile, load_profile
from protocols.errors import BadInputError, CertdeskError
from protocols.util.text import counted
from tui.desk.checklist_screen import ChecklistScreen
from tui.desk.screen import DeskScreen
from tui.dialogs.prompts import Confirm
from tui.explore.screen import ExploreScreen
from tui.screen import ActionScreen
from tui.shell import Opener, ScreenBuilder

_PUT_BACK_SECONDS = 2.0


def new_run(checklist: Checklist, profile: Profile | None = None, **options: Any) -> Opener:
    """`options` are those of `open_desk`. With `cases=[]` it opens the free desk."""

    async def opener(stack: AsyncExitStack) -> ScreenBuilder:
        desk = await stack.enter_async_context(open_desk(checklist, profile, **options))

        @stack.push_async_callback
        async def put_back() -> None:
            # A simulator in another process outlives this run, and the next one assumes its usual states.
            moved = any(desk.states[name] != state.assumes for name, state in checklist.states.items())
            if moved and profile and desk.staff and desk.attempt and desk.attempt.finished:
                with suppress(CertdeskError, TimeoutError):
                    await asyncio.wait_for(desk.put_back(), _PUT_BACK_SECONDS)

        return partial(DeskScreen if desk.recorder.journal.header.cases else ExploreScreen, desk)

    return opener


def rehearsal(checklist_id: str, **options: Any) -> Opener:
    return new_run(load_checklist(checklist_id), **options)


def stored_run(path: Path, profile_name: str = "", **options: Any) -> Opener:
    """The run goes on if it can. Otherwise it opens read-only, and says why."""

    async def opener(stack: AsyncExitStack) -> ScreenBuilder:
        with Journal.open(path) as journal:
            header, why = journal.header, ""
        if header.mode == "desk":
            try:
                checklist = load_checklist(header.checklist_file or header.checklist)
                name = profile_name or header.profile
                profile = load_profile(name, checklist) if name else None
                return await new_run(checklist, profile, run=path, **options)(stack)
            except CertdeskError as error:
                why = f"This run is read-only. {error}"
        return partial(
            ChecklistScreen, Recorder(stack.enter_context(Journal.open(path)), time.time), None, why
        )

    return opener


async def reopen(screen: ActionScreen, path: Path) -> None:
    """Of a damaged run, what can still be read is offered."""
    try:
        await screen.app.show(stored_run(path))
    except DamagedRunError as error:
        question = f"{error}\n\nCopy what can still be read into a new run? This file is not touched."
        if await screen.ask(Confirm("A damaged run", question, "Salvage it")):
            copy, kept, lost = await asyncio.to_thread(salvage, path)
            await screen.app.show(stored_run(copy))
            screen.tell(f"{counted(kept, 'event')} could be read, and {lost:,} are known to be lost.")


def named_run(name: str, checklist: str = "", profile_name: str = "") -> Opener:
    """A stored run as the command line names it. It must be of `checklist`, if that is given."""
    path = find_run(name)
    with Journal.open(path) as journal:
        stored = journal.header.checklist
    if (checklist or stored).lower() != stored.lower():
        raise BadInputError(f"The run {path.stem} is of {stored}, not {checklist}.")
    return stored_run(path, profile_name)
