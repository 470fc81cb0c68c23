"""Sending by hand: composing, pasting and sending again, and amending or cancelling from the blotters."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from checklists.composer import manual_send
from checklists.composer.manual_send import Form, Preview
from checklists.composer.order_history import row_of
from checklists.composer.prefill import Prefiller
from checklists.composer.raw_input import as_text
from checklists.composer.step_form import departures, fire_form
from checklists.runner.desk import Desk
from protocols.blotter.model import Row
from protocols.errors import BadInputError, CertdeskError, LineError
from protocols.message import UNKNOWN, UNREADABLE
from tui.actions import Action, Bar
from tui.desk.composer import Composer
from tui.desk.guards import Guards
from tui.desk.run_screen import RunScreen
from tui.dialogs.finder import Finder
from tui.dialogs.prompts import Confirm, Pick
from tui.theme import IN, MUTED, fitted, line
from tui.widgets.timeline import describe_row


class ManualOrders:
    def __init__(self, screen: RunScreen, desk: Desk, guards: Guards, *, subscribe: bool = False) -> None:
        """With `subscribe`, the first message on a gateway is preceded by those that a free desk needs."""
        self._screen, self._desk, self._guards = screen, desk, guards
        self._traffic, self._recorder = screen.traffic, desk.recorder
        self._get_ready = manual_send.prepare if subscribe else manual_send.log_on

    def actions(self, group: str, keys: str, bar: Bar = "") -> list[Action]:
        """`keys` are those for sending again, amending and cancelling. A checklist has its own e, a and x."""
        send, (again, amend, cancel) = partial(Action, group=group, bar=bar), list(keys)

        def if_open(label: str) -> str:
            return label if self._recorder.blotter.live_rows() else ""

        return [
            send(
                "Compose", self.compose, "m", "Fill in and send a template, or any message of the dictionary."
            ),
            send(
                "Send again",
                self._send_again,
                again,
                "Open the chosen message, or the last one sent, in the form.",
                label=lambda: "Again" if self._recorder.journal.count else "",
            ),
            send("Paste", self.paste, "p", "Read a raw message, as FIX text or as hex."),
            send(
                "Amend",
                self._amend,
                amend,
                "Change the chosen order or quote.",
                label=partial(if_open, "Amend"),
            ),
            send(
                "Cancel",
                self._cancel,
                cancel,
                "Cancel the chosen order or quote.",
                label=partial(if_open, "Cancel"),
            ),
        ]

    def cancel_all_action(self, group: str) -> Action:
        return Action("Cancel all", self._cancel_all, "X", "Cancel every open order and quote.", group)

    async def _confirm_faults(self, faults: list[str]) -> bool:
        listed = [f"! {fault[:200]}" for fault in faults[:6]]
        words = "\n".join([*listed, "", "The venue may refuse it, or end the session."])
        return not faults or bool(
            await self._screen.ask(Confirm("Send it on purpose?", words, "Send anyway", key="y"))
        )

    async def fill_in(self, form: Form, *, at_price: bool = False) -> None:
        """Show the form until it is sent or given up. If it cannot go, it stays as it was typed."""
        desk, connection, problem = self._desk, self._desk.gateways.connection(form.gateway), ""
        if not await self._guards.may_send():
            return
        if not manual_send.is_logon(desk, form):
            await self._get_ready(desk, form.gateway)  # first, so that the preview has the right numbers
        elif connection.session.needs_password and not connection.up:
            connection.session.password = await desk.gateways.passwords.current(form.gateway)
        attempt, for_step = desk.attempt, False if self._step_in_hand() else None
        at = attempt and attempt.index

        def preview(form: Form) -> Preview:
            shown = manual_send.preview(desk, form)
            return (
                replace(shown, faults=[*departures(desk, form), *shown.faults])
                if composer.for_step
                else shown
            )

        while answer := await self._screen.ask(
            composer := Composer(
                connection.dialect, form, preview, problem, at_price=at_price, for_step=for_step
            )
        ):
            problem, for_step = "", composer.for_step
            try:
                if answer == "bytes":
                    raw = as_text(connection.dialect, manual_send.preview(desk, form).raw)
                    if await self.paste(raw, form.gateway, for_step=bool(for_step)):
                        return
                elif await self._confirm_faults(manual_send.check(desk, form).faults):
                    if for_step and not (
                        self._step_in_hand() and attempt is desk.attempt and attempt and attempt.index == at
                    ):
                        for_step = None
                        raise BadInputError(
                            "The step has ended meanwhile. Enter sends this as an extra message."
                        )
                    await self._send(form, for_step=bool(for_step))
                    return
            except CertdeskError as error:
                problem = str(error)

    def _step_in_hand(self) -> bool:
        """Whether a message could stand for the current step's own, or bring the reply that it waits for."""
        attempt = self._desk.attempt
        if attempt is None or attempt.finished or attempt.needs == "confirm":
            return False
        return attempt.needs != "fire" or attempt.step.send is not None

    async def _send(self, form: Form, *, for_step: bool) -> None:
        desk = self._desk
        self._traffic.follow()
        if for_step and desk.attempt and desk.attempt.needs == "fire":
            await fire_form(desk, form, by_hand=True)
        else:
            await manual_send.send(desk, form, for_step=for_step)

    async def compose(self) -> None:
        prefiller, connections, rows = Prefiller(self._desk), self._desk.connections, []
        offered = prefiller.offered()
        width = max(len(prefill.gateway) for prefill in offered) if len(connections) > 1 else -1
        for prefill in offered:
            spec = connections[prefill.gateway].dialect.dictionary.message(prefill.message)
            template = self._desk.checklist.templates.get(prefill.template)
            message = spec.spelling or spec.name
            name = (template and template.label) or prefill.template.replace("_", " ").capitalize() or message
            about = f"{message}, from a template" if prefill.template else f"({spec.type}) {spec.help}"
            gateway = f"{prefill.gateway:{width}} " if width > 0 else ""
            rows.append(line((f"{fitted(name, 26)} ", "bold"), (gateway, IN), (about, MUTED)))
        if isinstance(place := await self._screen.ask(Finder("Compose", rows)), int):
            live = self._recorder.blotter.live_rows()
            await self.fill_in(
                prefiller.form(offered[place], self._chosen_row() or (live[-1] if live else None))
            )

    async def paste(self, text: str = "", gateway: str = "", *, for_step: bool = False) -> bool:
        """False if the user went back without sending or opening the form."""
        from tui.desk.raw_dialog import RawDialog  # its text area is slow to load

        desk, prefiller, problem = self._desk, Prefiller(self._desk), ""
        names = [gateway] if gateway else sorted(desk.connections, key=lambda name: name != "trading")
        dialects = {name: desk.connections[name].dialect for name in names}
        while pasted := await self._screen.ask(dialog := RawDialog(dialects, text, problem)):
            text, problem = dialog.text, ""
            try:
                if not pasted.as_it_is:
                    await self.fill_in(
                        prefiller.renewed(prefiller.copy(pasted.gateway, pasted.messages[0], foreign=True))
                    )
                    return True
                if await self._guards.may_send():
                    messages = manual_send.check_raw(desk, pasted.gateway, pasted.raw)
                    faults = [
                        fault
                        for each in messages
                        for fault in manual_send.faults(dialects[pasted.gateway], each)
                    ]
                    if await self._confirm_faults(
                        [*faults, "The session will not set its ids, number, time or length."]
                    ):
                        self._traffic.follow()
                        await manual_send.send_raw(desk, pasted.gateway, pasted.raw, for_step=for_step)
                        return True
            except CertdeskError as error:
                problem = str(error)
        return False

    async def _send_again(self) -> None:
        """The chosen message; or with none chosen, the last that was sent."""
        log, journal, event = self._traffic.messages, self._recorder.journal, self._traffic.event
        if all(each.cursor < 0 for each in self._traffic.logs):
            recent = (journal.event(log.number(index)) for index in range(log.count)[:-500:-1])
            sent = (each for each in recent if each.message and each.direction == "out")
            own = (
                e for e in sent if e.message and not journal.dialects[e.gateway].dictionary.role(e.message)
            )
            event = next(own, None)
        if event is None or event.message is None:
            raise BadInputError("Choose a message first, with ↑ and ↓.")
        if event.message.name in (UNKNOWN, UNREADABLE):
            await self.paste(as_text(journal.dialects[event.gateway], event.message.raw), event.gateway)
        else:
            prefiller = Prefiller(self._desk)
            form = prefiller.copy(event.gateway, event.message, foreign=event.direction == "in")
            await self.fill_in(prefiller.renewed(form))

    def _chosen_row(self) -> Row | None:
        chosen = self._traffic.event if self._traffic.messages.cursor >= 0 else None
        return self._traffic.chosen_row or row_of(self._recorder.blotter, chosen)

    async def _row_to(self, verb: str, templates: Mapping[str, object]) -> Row | None:
        """The chosen row, or the only open one, or the one that the user then picks."""
        await self._recorder.caught_up()
        row, live = self._chosen_row(), self._recorder.blotter.live_rows()[::-1]
        if row is None and len(live) > 1:
            options = [line(describe_row(each)) for each in live]
            if (place := await self._screen.ask(Pick(f"{verb.capitalize()} which?", options))) is None:
                return None
            row = live[place]
        if not (row := row or next(iter(live), None)):
            raise BadInputError(f"There is no open order or quote to {verb}.")
        if not row.live:
            raise BadInputError(f"There is nothing to {verb}: {describe_row(row)}.")
        if row.kind not in templates:
            kind = row.kind.replace("_", " ")
            raise BadInputError(
                f"The checklist has no {verb} template for this {kind}. Compose the message instead."
            )
        return row

    async def _amend(self) -> None:
        if row := await self._row_to("amend", self._desk.checklist.amend):
            await self.fill_in(Prefiller(self._desk).amendment(row), at_price=True)

    async def _cancel(self) -> None:
        if row := await self._row_to("cancel", self._desk.checklist.cancel):
            if not await self._guards.may_send():
                return
            await manual_send.log_on(self._desk, row.gateway)
            self._traffic.follow()
            attempt = self._desk.attempt
            if attempt and not attempt.finished:  # marked as sent by hand, so that it satisfies no step
                await manual_send.send(self._desk, Prefiller(self._desk).cancellation(row))
            elif await self._desk.open_orders.cancel([row]):
                raise LineError(f"It is still open. {row.note or 'The venue has not cancelled it.'}")

    async def _cancel_all(self) -> None:
        before = len(self._recorder.blotter.live_rows())
        if left := len(await self._desk.cancel_all()):
            raise LineError(f"{left} of {before} are still open. Log on and try again, or ask the staff.")
        self._screen.tell(f"Cancelled {before}." if before else "Nothing is open.")
