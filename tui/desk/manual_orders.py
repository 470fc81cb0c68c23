"""Sending by hand: composing, pasting and sending again, and amending or cancelling from the blotters."""

from collections.abc import Mapping
from functools import partial

from checklists.composer import manual_send
from checklists.composer.manual_send import Form
from checklists.composer.message_diff import row_of
from checklists.composer.prefill import Starters
from checklists.composer.raw_input import as_text
from checklists.runner.desk import Desk
from protocols.blotter.model import Row
from protocols.errors import BadInputError, CertdeskError, LineError
from protocols.message import UNKNOWN, UNREADABLE
from tui.actions import Action
from tui.desk.composer import Composer
from tui.desk.guards import Guards
from tui.desk.raw_dialog import RawDialog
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

    def actions(self) -> list[Action]:
        send = partial(Action, group="Exploring", bar="case")

        def if_open(label: str) -> str:
            return label if self._recorder.blotter.live_rows() else ""

        return [
            send(
                "Compose", self.compose, "m", "Fill in and send a template, or any message of the dictionary."
            ),
            send(
                "Send again",
                self._send_again,
                "e",
                "Open the chosen message, or the last one sent, in the form.",
                label=lambda: "Again" if self._recorder.journal.count else "",
            ),
            send("Paste", self.paste, "p", "Read a raw message, as FIX text or as hex."),
            send(
                "Amend",
                self._amend,
                "a",
                "Change the chosen order or quote.",
                label=partial(if_open, "Amend"),
            ),
            send(
                "Cancel",
                self._cancel,
                "x",
                "Cancel the chosen order or quote.",
                label=partial(if_open, "Cancel"),
            ),
        ]

    def cancel_all_action(self, group: str) -> Action:
        return Action("Cancel all", self._cancel_all, "X", "Cancel every open order and quote.", group)

    async def _means_it(self, faults: list[str]) -> bool:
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
        while answer := await self._screen.ask(
            Composer(connection.dialect, form, partial(manual_send.preview, desk), problem, at_price=at_price)
        ):
            try:
                if answer == "bytes":
                    if await self.paste(
                        as_text(connection.dialect, manual_send.preview(desk, form).raw), form.gateway
                    ):
                        return
                elif await self._means_it(manual_send.check(desk, form).faults):
                    self._traffic.follow()
                    await manual_send.send(desk, form)
                    return
                problem = ""
            except CertdeskError as error:
                problem = str(error)

    async def compose(self) -> None:
        starters, connections, rows = Starters(self._desk), self._desk.connections, []
        offered = starters.offered()
        width = max(len(starter.gateway) for starter in offered) if len(connections) > 1 else -1
        for starter in offered:
            spec = connections[starter.gateway].dialect.dictionary.message(starter.message)
            name = starter.template.replace("_", " ").capitalize() or spec.name
            about = f"{spec.name}, from a template" if starter.template else f"({spec.type}) {spec.help}"
            gateway = f"{starter.gateway:{width}} " if width > 0 else ""
            rows.append(line((f"{fitted(name, 26)} ", "bold"), (gateway, IN), (about, MUTED)))
        if isinstance(place := await self._screen.ask(Finder("Compose", rows)), int):
            live = self._recorder.blotter.live_rows()
            await self.fill_in(
                starters.form(offered[place], self._chosen_row() or (live[-1] if live else None))
            )

    async def paste(self, text: str = "", gateway: str = "") -> bool:
        """False if the user went back without sending or opening the form."""
        desk, starters, problem = self._desk, Starters(self._desk), ""
        names = [gateway] if gateway else sorted(desk.connections, key=lambda name: name != "trading")
        dialects = {name: desk.connections[name].dialect for name in names}
        while pasted := await self._screen.ask(dialog := RawDialog(dialects, text, problem)):
            text, problem = dialog.text, ""
            try:
                if not pasted.as_it_is:
                    await self.fill_in(
                        starters.renewed(starters.copy(pasted.gateway, pasted.messages[0], foreign=True))
                    )
                    return True
                if await self._guards.may_send():
                    messages = manual_send.check_raw(desk, pasted.gateway, pasted.raw)
                    faults = [
                        fault
                        for each in messages
                        for fault in manual_send.faults(dialects[pasted.gateway], each)
                    ]
                    if await self._means_it(
                        [*faults, "The session will not set its ids, number, time or length."]
                    ):
                        self._traffic.follow()
                        await manual_send.send_raw(desk, pasted.gateway, pasted.raw)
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
            starters = Starters(self._desk)
            form = starters.copy(event.gateway, event.message, foreign=event.direction == "in")
            await self.fill_in(starters.renewed(form))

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
            await self.fill_in(Starters(self._desk).amendment(row), at_price=True)

    async def _cancel(self) -> None:
        if row := await self._row_to("cancel", self._desk.checklist.cancel):
            await manual_send.log_on(self._desk, row.gateway)
            self._traffic.follow()
            if await self._desk.open_orders.cancel([row]):
                raise LineError(f"It is still open. {row.note or 'The venue has not cancelled it.'}")

    async def _cancel_all(self) -> None:
        before = len(self._recorder.blotter.live_rows())
        if left := len(await self._desk.cancel_all()):
            raise LineError(f"{left} of {before} are still open. Log on and try again, or ask the staff.")
        self._screen.tell(f"Cancelled {before}." if before else "Nothing is open.")
