"""The free desk: composing, pasting and sending again, and changing what is in the blotters."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from tui.actions import Action
from tui.desk import evidence_actions, step_actions
from tui.theme import IN, MUTED, fitted, line

if TYPE_CHECKING:
    from checklists.composer.manual_send import Form
    from checklists.composer.prefill import Starters
    from protocols.blotter.model import Row
    from tui.explore.screen import ExploreScreen
    from tui.start.screen import StartScreen

ORDER = 15


async def _explore(screen: "StartScreen", *, with_profile: bool = False) -> None:
    from checklists.catalog import load_checklist
    from tui.app import new_run
    from tui.profiles.screen import Profiles

    assert screen.checklist
    checklist = load_checklist(screen.checklist.id)
    profile = await screen.ask(Profiles(screen, checklist)) if with_profile else None
    if profile or not with_profile:
        await screen.certdesk.show(new_run(checklist, profile, cases=[]))


def _starters(screen: "ExploreScreen") -> "Starters":
    from checklists.composer.prefill import Starters

    return Starters(screen.desk)


async def _means_it(screen: "ExploreScreen", faults: list[str]) -> bool:
    from tui.dialogs.prompts import Confirm

    words = "\n".join(
        [*(f"! {fault[:200]}" for fault in faults[:6]), "", "The venue may refuse it, or end the session."]
    )
    return not faults or bool(await screen.ask(Confirm("Send it on purpose?", words, "Send anyway", key="y")))


async def fill_in(screen: "ExploreScreen", form: "Form", *, at_price: bool = False) -> None:
    """Show the form until it is sent or given up. Whatever stops it from going leaves it as it was typed."""
    from checklists.composer import manual_send
    from checklists.composer.raw_input import as_text
    from protocols.errors import CertdeskError
    from tui.explore.composer import Composer

    desk, connection, problem = screen.desk, screen.desk.gateways.connection(form.gateway), ""
    if not await screen.allowed("may_fire"):
        return
    if not manual_send.is_logon(desk, form):
        # First, so that the preview has the right numbers. A drill's venue is left as the drill set it.
        await (manual_send.prepare if screen.place == "free" else manual_send.log_on)(desk, form.gateway)
    elif connection.session.needs_password and not connection.up:
        connection.session.password = await desk.gateways.passwords.current(form.gateway)
    while answer := await screen.ask(
        Composer(connection.dialect, form, partial(manual_send.preview, desk), problem, at_price=at_price)
    ):
        try:
            if answer == "bytes":
                if await paste(
                    screen, as_text(connection.dialect, manual_send.preview(desk, form).raw), form.gateway
                ):
                    return
            elif await _means_it(screen, manual_send.check(desk, form).faults):
                screen.traffic.follow()
                await manual_send.send(desk, form)
                return
            problem = ""
        except CertdeskError as error:
            problem = str(error)


async def _compose(screen: "ExploreScreen") -> None:
    from tui.dialogs.finder import Finder

    starters, rows = _starters(screen), []
    offered = starters.offered()
    width = max(len(starter.gateway) for starter in offered) if len(screen.desk.connections) > 1 else -1
    for starter in offered:
        spec = screen.desk.connections[starter.gateway].dialect.dictionary.message(starter.message)
        name = starter.template.replace("_", " ").capitalize() or spec.name
        about = f"{spec.name}, from a template" if starter.template else f"({spec.type}) {spec.help}"
        gateway = f"{starter.gateway:{width}} " if width > 0 else ""
        rows.append(line((f"{fitted(name, 26)} ", "bold"), (gateway, IN), (about, MUTED)))
    if isinstance(place := await screen.ask(Finder("Compose", rows)), int):
        live = screen.recorder.blotter.live_rows()
        row = _pointed_at(screen) or (live[-1] if live else None)
        await fill_in(screen, starters.form(offered[place], row))


async def paste(screen: "ExploreScreen", text: str = "", gateway: str = "") -> bool:
    """False if the user went back without sending or opening the form."""
    from checklists.composer import manual_send
    from protocols.errors import CertdeskError
    from tui.explore.raw_dialog import RawDialog

    desk, starters, problem = screen.desk, _starters(screen), ""
    names = [gateway] if gateway else sorted(desk.connections, key=lambda name: name != "trading")
    dialects = {name: desk.connections[name].dialect for name in names}
    while pasted := await screen.ask(dialog := RawDialog(dialects, text, problem)):
        text, problem = dialog.text, ""
        try:
            if not pasted.as_it_is:
                await fill_in(
                    screen, starters.renewed(starters.copy(pasted.gateway, pasted.messages[0], foreign=True))
                )
                return True
            if await screen.allowed("may_fire"):
                messages = manual_send.check_raw(desk, pasted.gateway, pasted.raw)
                faults = [
                    fault for each in messages for fault in manual_send.faults(dialects[pasted.gateway], each)
                ]
                if await _means_it(
                    screen, [*faults, "The session will not set its ids, number, time or length."]
                ):
                    screen.traffic.follow()
                    await manual_send.send_raw(desk, pasted.gateway, pasted.raw)
                    return True
        except CertdeskError as error:
            problem = str(error)
    return False


async def _again(screen: "ExploreScreen") -> None:
    """The chosen message; or with none chosen, the last that was sent."""
    from checklists.composer.raw_input import as_text
    from protocols.errors import BadInputError
    from protocols.message import UNKNOWN, UNREADABLE

    log, journal, event = screen.traffic.messages, screen.recorder.journal, screen.traffic.event
    if all(each.cursor < 0 for each in screen.traffic.logs):
        recent = (journal.event(log.number(index)) for index in range(log.count)[:-500:-1])
        sent = (each for each in recent if each.message and each.direction == "out")
        own = (e for e in sent if e.message and not journal.dialects[e.gateway].dictionary.role(e.message))
        event = next(own, None)
    if event is None or event.message is None:
        raise BadInputError("Choose a message first, with ↑ and ↓.")
    if event.message.name in (UNKNOWN, UNREADABLE):
        await paste(screen, as_text(journal.dialects[event.gateway], event.message.raw), event.gateway)
    else:
        starters = _starters(screen)
        form = starters.copy(event.gateway, event.message, foreign=event.direction == "in")
        await fill_in(screen, starters.renewed(form))


def _pointed_at(screen: "ExploreScreen") -> "Row | None":
    from checklists.composer.message_diff import row_of

    traffic = screen.traffic
    chosen = traffic.event if traffic.messages.cursor >= 0 else None
    return traffic.chosen_row or row_of(screen.recorder.blotter, chosen)


async def _row_to(screen: "ExploreScreen", verb: str) -> "Row | None":
    """The row that is pointed at, or the only open one, or the one that the user then picks."""
    from protocols.errors import BadInputError
    from tui.dialogs.prompts import Pick
    from tui.widgets.timeline import describe_row

    await screen.recorder.caught_up()
    row, live = _pointed_at(screen), screen.recorder.blotter.live_rows()[::-1]
    if row is None and len(live) > 1:
        place = await screen.ask(
            Pick(f"{verb.capitalize()} which?", [line(describe_row(each)) for each in live])
        )
        if place is None:
            return None
        row = live[place]
    if not (row := row or next(iter(live), None)):
        raise BadInputError(f"There is no open order or quote to {verb}.")
    if not row.live:
        raise BadInputError(f"There is nothing to {verb}: {describe_row(row)}.")
    if row.kind not in getattr(screen.desk.checklist, verb):
        kind = row.kind.replace("_", " ")
        raise BadInputError(
            f"The checklist has no {verb} template for this {kind}. Compose the message instead."
        )
    return row


async def _amend(screen: "ExploreScreen") -> None:
    if row := await _row_to(screen, "amend"):
        await fill_in(screen, _starters(screen).amendment(row), at_price=True)


async def _cancel(screen: "ExploreScreen") -> None:
    from checklists.composer.manual_send import log_on
    from protocols.errors import LineError

    if row := await _row_to(screen, "cancel"):
        await log_on(screen.desk, row.gateway)
        screen.traffic.follow()
        if await screen.desk.open_orders.cancel([row]):
            raise LineError(f"It is still open. {row.note or 'The venue has not cancelled it.'}")


async def _save(screen: "ExploreScreen") -> None:
    from checklists.composer.case_generator import CaseGenerator
    from checklists.composer.case_writer import default_id, save_case
    from checklists.composer.transcript import SAVED, first_event
    from tui.explore.save_dialog import SaveDialog

    desk, log = screen.desk, screen.traffic.messages
    await screen.recorder.caught_up()
    told = CaseGenerator(desk, first_event(screen.recorder, log.number(log.cursor) if log.cursor >= 0 else 0))

    def save(checklist_id: str, title: str) -> tuple[str, str]:
        return save_case(desk.checklist, checklist_id, told.case("", title))

    if ids := await screen.ask(SaveDialog(told, default_id(desk.checklist), save)):
        screen.recorder.add("notice", text=f"Saved as {ids[1]} of {ids[0]}.", **{SAVED: ids})
        screen.traffic.follow()
        screen.tell(f"Saved. It is on the start screen, and replays with: certdesk run {ids[0]} {ids[1]}")


def _has_open(screen: "ExploreScreen") -> bool:
    return bool(screen.recorder.blotter.live_rows())


_free = partial(Action, place="free", group="Exploring", bar="case")
_SHARED = ("Cancel all", "Copy ids", "Note on the run")
ACTIONS = [
    Action(
        "Explore",
        _explore,
        "e",
        "Open a free desk on the chosen venue's simulator.",
        place="start",
        group="Starting",
        available=lambda screen: screen.checklist and not screen.run,
        bar="keys",
    ),
    Action(
        "Explore with a profile",
        partial(_explore, with_profile=True),
        "E",
        "Open a free desk on a real venue.",
        place="start",
        group="Starting",
        available=lambda screen: screen.checklist and not screen.run,
    ),
    _free("Compose", _compose, "m", "Fill in and send a template, or any message of the dictionary."),
    _free(
        "Send again",
        _again,
        "e",
        "Open the chosen message, or the last one sent, in the form.",
        label=lambda screen: "Again" if screen.recorder.journal.count else "",
    ),
    _free("Paste", paste, "p", "Read a raw message, as FIX text or as hex."),
    _free("Amend", _amend, "a", "Change the chosen order or quote.", label=lambda s: "Amend" * _has_open(s)),
    _free(
        "Cancel", _cancel, "x", "Cancel the chosen order or quote.", label=lambda s: "Cancel" * _has_open(s)
    ),
    _free(
        "Save as a case",
        _save,
        "w",
        "Write what happened, from the chosen message or since the last save, into your own checklist.",
        available=lambda screen: screen.place == "free",
        label=lambda screen: "Save case" if screen.recorder.journal.count else "",
    ),
    *(
        replace(
            action, place="free", group="Exploring", bar="", available=lambda screen: screen.place == "free"
        )
        for action in (*step_actions.ACTIONS, *evidence_actions.ACTIONS)
        if action.title in _SHARED and "free" not in action.place
    ),
]
