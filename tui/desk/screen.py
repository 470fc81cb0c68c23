"""The desk: a checklist whose steps the tester fires, with Enter or all at once."""

from dataclasses import replace
from functools import partial

from rich.text import Text
from textual import events
from textual.widget import Widget

from checklists.composer.manual_send import Form, Preview, preview
from checklists.composer.step_form import departures, fire_form, step_form
from checklists.runner.attempt import Attempt
from checklists.runner.desk import Desk
from checklists.script.automate import automate, can_automate
from protocols.errors import BadInputError, CertdeskError
from protocols.events import NOTICE
from protocols.message import to_text
from tui.actions import Action
from tui.desk.checklist_screen import ChecklistScreen
from tui.desk.composer import Composer
from tui.desk.guards import Guards
from tui.desk.manual_orders import ManualOrders
from tui.desk.market_settings import MarketSettings, StalePriceOffer
from tui.desk.scope import ask_scope, cases_to_do
from tui.desk.seat_access import SeatAccess
from tui.desk.session_controls import SessionControls
from tui.dialogs.forms import TickList
from tui.dialogs.prompts import Confirm
from tui.profiles.agenda import show_agenda
from tui.theme import BAD, MUTED, OUT, WARN, line
from tui.widgets.event_text import describe

_AUTOMATIC = "automatic"
"""The group of the worker that fires steps by itself."""
_SESSION_WORDS = {
    "connect": "Connect",
    "logon": "Log on",
    "logout": "Log out",
    "drop": "Drop the line",
    "set_sequence": "Set the number",
}


class DeskScreen(ChecklistScreen):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk.recorder, desk)
        self.desk, self.guards = desk, Guards(self, desk)
        self.orders = ManualOrders(self, desk, self.guards)
        self.sessions = SessionControls(self, desk, self.orders)

    def on_mount(self) -> None:
        self.guards.install()

    def banners(self) -> list[Widget]:
        return [StalePriceOffer(self.desk, self.traffic)]

    def on_paste(self, event: events.Paste) -> None:
        self.perform(partial(self.orders.paste, event.text))

    async def may_leave(self) -> bool:
        return await super().may_leave() and await self.guards.may_leave()

    def sequence(self, gateway: str) -> tuple[int, int] | None:
        return self.sessions.sequence(gateway)

    def remarks(self) -> list[str]:
        specs = self.desk.checklist.states
        return [
            f"{name}: {value}".replace("_", " ")
            for name, value in self.desk.states.items()
            if name in specs and value != specs[name].assumes and not specs[name].lost_with
        ]

    def live_state(self) -> object:
        return super().live_state(), self.desk.busy, [each.up for each in self.desk.connections.values()]

    def describe_step(self, attempt: Attempt) -> tuple[str, Text] | None:
        send = attempt.step.send
        if attempt.step.by_hand:
            return "Do", line(
                ("m", f"bold {OUT}"), " composes a message. Then Enter attaches it, or x says no."
            )
        try:
            draft = self.desk.draft(attempt=attempt)
        except CertdeskError as error:
            return "Send", line((f"{send.message if send else ''} ", f"bold {OUT}"), (str(error), BAD))
        if draft is None or send is None:
            return super().describe_step(attempt)
        dictionary = self.recorder.journal.dialects[draft.gateway].dictionary
        defining = {name: draft.fields.get(name) for name in send.must}
        must = ", ".join(
            f"{dictionary.spelling(name)} {dictionary.shown(name, value)}"
            for name, value in defining.items()
            if to_text(value) and not isinstance(value, list | dict)
        )
        provisional = dictionary.source_of(draft.preview) == "provisional"
        return "Send", line(
            (f"{dictionary.message_name(draft.preview)}{'*' if provisional else ''} ", f"bold {OUT}"),
            dictionary.summary(draft.preview),
            (f" with {must}" if must else "", MUTED),
        )

    def outcome(self) -> Text:
        text, armed = super().outcome(), "Armed: it goes by itself." if self.desk.armed else ""
        if self.recorder.failure or self.shown is None:
            return text
        if text:
            return line(text, (f" {armed}" if armed else "", WARN))
        return (
            line((armed or "A step has a time limit: arm it beforehand.", WARN))
            if self.shown.can_arm
            else text
        )

    # Actions

    def step_actions(self) -> list[Action]:
        desk, step = self.desk, partial(Action, group="Steps", bar="case")
        return [
            *super().step_actions(),
            step(
                "No",
                partial(desk.confirm, False),
                "x",
                "Answer no to a question that only you can judge.",
                available=lambda: self._needs == "confirm",
            ),
            step("Pause", self._pause, "g", "Stop firing steps by themselves.", available=self._is_automatic),
            step(
                "Arm",
                self._arm,
                "a",
                "Have an answer with a time limit sent the moment it is due.",
                available=lambda: self.shown and self.shown.can_arm,
                label=lambda: "Disarm" if desk.armed else "Arm",
            ),
            step(
                "Edit",
                self._edit,
                "e",
                "Change the message's fields, then send it.",
                available=self._can_edit,
            ),
            step(
                "Run the rest",
                partial(self.perform, self._run_rest, _AUTOMATIC),
                "g",
                "Fire the remaining steps of the case.",
                available=lambda: self.shown and self._can_begin(),
                label=lambda: "Run case",
            ),
            step(
                "Stop waiting",
                self._stop_waiting,
                "x",
                "Fail the step on what has come so far.",
                available=lambda: self._needs in ("waiting", "staff") and self.shown and self.shown.number,
                label=lambda: "Give up",
            ),
            step(
                "Try again",
                self._retry,
                "t",
                "Start the case afresh. Every attempt is kept.",
                available=lambda: self._can_begin(paused=True) and (self.shown is None or self.shown.number),
                label=lambda: "Retry",
            ),
            step(
                "Run all",
                partial(self.perform, self._run_all, _AUTOMATIC),
                "G",
                "In a rehearsal, run the remaining cases until one does not pass.",
                available=lambda: self._can_begin() and desk.staff,
                bar="",
            ),
            step(
                "Save as a case that runs",
                self._automate,
                "w",
                "Turn a case that has just passed by hand into steps that send and judge by themselves.",
                available=lambda: self.case and not self.shown and can_automate(desk, self.case.info.id),
                label=lambda: "Automate",
            ),
            self.orders.cancel_all_action("Steps"),
            *self._off_script_actions(),
        ]

    def _off_script_actions(self) -> list[Action]:
        group = "Off the script"
        compose, *others = self.orders.actions(group, "EMC")
        return [
            *MarketSettings(self, self.desk).actions(group),
            replace(compose, bar="keys"),
            *others,
            *self.sessions.message_actions(group, "l"),
        ]

    def training_actions(self) -> list[Action]:
        seat = SeatAccess(self, self.desk)
        return [seat.take_action(), seat.hand_over_action()]

    def session_actions(self) -> list[Action]:
        desk, day = self.desk, partial(Action, group="The day")
        return [
            day(
                "Scope",
                self._scope,
                "S",
                "Answer a few questions that select the cases.",
                available=lambda: desk.checklist.questions,
            ),
            day(
                "Agenda",
                lambda: show_agenda(
                    self, desk.checklist, desk.profile, cases_to_do(desk), self.recorder.results.skipped()
                ),
                "A",
                "What the staff have still to do, to copy or save.",
            ),
            *self.sessions.logon_actions(),
        ]

    @property
    def _needs(self) -> str:
        """What the chosen case needs from the tester now: one of an attempt's needs, `start`, or nothing."""
        if (shown := self.shown) is None:
            return ""
        if self.desk.busy:
            return "waiting"
        at_once = shown.needs == "fire" or (shown.needs == "staff" and self.desk.staff)
        return shown.needs if shown.number or at_once else "start"

    def next_move(self) -> Action | None:
        if self.shown is None:
            return super().next_move()
        needs, step = self._needs, self.shown.step
        if needs == "confirm":
            if step.by_hand:
                return Action("Done: attach", self._attach_evidence)
            return Action("Yes", partial(self.desk.confirm, True))
        if self.shown.mistake and not self.desk.staff:
            return Action("Start afresh", self._retry)
        if needs == "staff":
            return Action("Play the staff" if self.desk.staff else "They have done it", self._fire)
        if needs == "fire":
            title = _SESSION_WORDS[step.session.action] if step.session else "Send" if step.send else "Go"
            return Action(title, self._fire)
        return Action("Start", self._begin) if needs == "start" else None

    def _is_automatic(self) -> bool:
        return any(worker.group == _AUTOMATIC and not worker.is_finished for worker in self.app.workers)

    def _pause(self) -> None:
        self.app.workers.cancel_group(self.app, _AUTOMATIC)

    def _can_begin(self, *, paused: bool = False) -> bool:
        """With `paused`, as it would be once the steps no longer fire by themselves."""
        known = self.case and any(each.id == self.case.info.id for each in self.desk.checklist.cases)
        return bool(known and not self.desk.busy and (paused or not self._is_automatic()))

    async def _begin(self, *, afresh: bool = False) -> bool:
        """Make sure that the chosen case is the one under way. False if the tester thinks again."""
        case, other = self.case, self.attempt
        if case is None:
            return False
        if other and other.case.id != case.info.id:
            question = f"{other.case.id} is under way. Leave it unfinished and start {case.info.id}?"
            if not await self.ask(Confirm("Leave the case?", question, "Leave it")):
                return False
        if not await self.guards.may_send():
            return False
        self.traffic.follow()
        if afresh or other is None or other.case.id != case.info.id:
            await self.desk.begin(case.info.id)
        return True

    async def _retry(self) -> None:
        self._pause()
        await self._begin(afresh=True)

    async def _fire(self, form: Form | None = None) -> None:
        """Fire the step that the tester is looking at, and no other that may have come up meanwhile."""
        seen = self.shown and self.shown.step
        if await self._begin() and self.attempt and self.attempt.step == seen:
            await (fire_form(self.desk, form) if form else self.desk.fire())

    def _can_edit(self) -> bool:
        if self._needs != "fire" or self.shown is None:
            return False
        step = self.shown.step
        return bool(step.send or (step.session and step.session.action == "logon"))

    async def _edit(self) -> None:
        desk, attempt = self.desk, self.shown
        if attempt is None or (form := step_form(desk, attempt)) is None:
            return
        step, problem = attempt.step, ""
        action, dialect = step.send or step.session, desk.connections[form.gateway].dialect

        def checked(form: Form) -> Preview:
            shown = preview(desk, form)
            return replace(shown, faults=[*departures(desk, form, attempt), *shown.faults])

        while await self.ask(
            Composer(dialect, form, checked, problem, defining=action.must if action else ())
        ):
            if not (self.shown and self.shown.step == step):
                raise BadInputError("Not sent: the case has moved on meanwhile.")
            try:
                await self._fire(form)
            except BadInputError as error:
                problem = str(error)
            else:
                return

    async def _attach_evidence(self) -> None:
        """A step that was done by hand passes on the tester's word, with the messages that they pick."""
        attempt, events = self.attempt, self.desk.attachable()
        at, ticked = attempt and attempt.index, list[int]()
        if events:
            rows = [describe(event, self.recorder.journal) for event in events]
            prompt = "Did it go as the step expects? The ticked messages go into the report as its evidence."
            if (
                chosen := await self.ask(TickList("Attach the evidence", prompt, rows, range(len(rows))))
            ) is None:
                return
            ticked = chosen
        else:
            question = (
                "Nothing has been sent for this step; m composes a message. Pass it on your word alone?"
            )
            if not await self.ask(Confirm("No evidence", question, "Pass it", key="y")):
                return
        if attempt and attempt is self.attempt and attempt.index == at:
            self.desk.confirm(True, [events[place].number for place in ticked])

    def _automate(self) -> None:
        path = automate(self.desk, self.chosen_case_id())
        self.tell(f"Saved in {path}. From now on the case runs by itself; t tries it.")

    async def _run_rest(self) -> None:
        if await self._begin(afresh=self.shown is None):
            await self.desk.run_rest()

    async def _run_all(self) -> None:
        while case_id := self.shown.case.id if self.shown else self.next_case():
            self.go_to(case_id)
            await self._run_rest()
            self.redraw()
            if self.recorder.results.case(case_id).verdict != "passed":
                return

    async def _arm(self) -> None:
        if await self._begin():
            self.desk.armed = not self.desk.armed
            self.recorder.add(
                NOTICE, text=f"The answer is {'armed' if self.desk.armed else 'no longer armed'}."
            )

    async def _stop_waiting(self) -> None:
        attempt = self.attempt
        index = attempt and attempt.index
        question = Confirm(
            "Stop waiting?", "The step fails on what has come so far. You can try again.", "Fail it"
        )
        if await self.ask(question) and attempt is self.attempt and attempt and attempt.index == index:
            self.desk.give_up()

    async def _scope(self) -> None:
        await ask_scope(self, self.desk)
        if not self.attempt and self.case and self.case.verdict == "skipped" and (case := self.next_case()):
            self.go_to(case)
