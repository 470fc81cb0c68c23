"""A gateway's session by hand: logon and logout, sequence numbers, the password, and session messages."""

from collections.abc import Callable, Sequence
from functools import partial

from rich.text import Text

from checklists.composer import manual_send
from checklists.composer.prefill import Prefill, Prefiller
from checklists.runner.desk import Desk
from protocols.errors import LineError
from protocols.net.connection import Connection
from tui.actions import Action, Bar
from tui.desk.manual_orders import ManualOrders
from tui.desk.run_screen import RunScreen
from tui.desk.seqnum_dialog import SequenceDialog
from tui.dialogs.prompts import Ask, Confirm, Pick
from tui.theme import GOOD, MUTED, OUT, fitted, line


def _test_message(connection: Connection) -> str:
    spec = connection.dialect.dictionary.with_role("test_request", "firm")
    return spec.name if spec else ""


def _resend_message(connection: Connection) -> str:
    messages = connection.dialect.dictionary.messages.values()
    return next((spec.name for spec in messages if spec.asks_again), "")


class SessionControls:
    def __init__(self, screen: RunScreen, desk: Desk, orders: ManualOrders) -> None:
        self._screen, self._desk, self._orders, self._gateways = screen, desk, orders, desk.gateways

    def sequence(self, gateway: str) -> tuple[int, int] | None:
        connection = self._desk.connections.get(gateway)
        return connection.session.sequence() if connection else None

    def logon_actions(self) -> list[Action]:
        day = partial(Action, group="The day")
        return [
            day(
                "Log on or out",
                self._log_on_or_out,
                "L",
                "Log a gateway on or out, apart from any step. A logon can change the password.",
            ),
            day(
                "Sequence numbers",
                self._set_sequence,
                "number_sign",
                "Set or reset a gateway's numbers.",
                available=self._numbered,
            ),
            day(
                "Password",
                self._give_password,
                "P",
                "Give a gateway's password, and keep it in the keyring.",
                available=lambda: not self._desk.staff and self._gateways.passwords.owners(),
            ),
        ]

    def message_actions(self, group: str, menu_key: str, bar: Bar = "") -> list[Action]:
        """The menu of all the controls, and those that have no key of their own."""
        control = partial(Action, group=group)
        controls = [
            control(
                "Test request",
                self._test_request,
                help="Ask the venue for a heartbeat.",
                available=partial(self._having, _test_message),
            ),
            control(
                "Resend request",
                self._resend_request,
                help="Ask for earlier messages again.",
                available=partial(self._having, _resend_message),
            ),
            control(
                "Drop the line",
                self._drop,
                help="Close the socket with no logout.",
                available=self._connected,
            ),
        ]
        words = "Log on or out, test, resend, set numbers or drop the line."
        return [control("Session", partial(self._menu, controls), menu_key, words, bar=bar), *controls]

    async def _menu(self, controls: list[Action]) -> None:
        offered = [action for action in (*self.logon_actions(), *controls) if action.available()]
        rows = [
            line((f"{each.shown_key:2}", f"bold {OUT}"), (fitted(each.title, 17), "bold"), (each.help, MUTED))
            for each in offered
        ]
        place = await self._screen.ask(Pick("Session", rows, keys=[action.key for action in offered]))
        if place is not None:
            self._screen.perform(offered[place].run)

    def _numbered(self) -> list[str]:
        return [name for name in self._desk.connections if self.sequence(name)]

    def _connected(self) -> list[str]:
        return [name for name, connection in self._desk.connections.items() if connection.state != "down"]

    def _having(self, message: Callable[[Connection], str]) -> list[str]:
        """The gateways that have this message. Where some of those are logged on, only they."""
        connections = [each for each in self._desk.connections.values() if message(each)]
        return [connection.name for connection in [each for each in connections if each.up] or connections]

    def _row(self, name: str) -> Text:
        return line(
            (fitted(name, 14), "bold"),
            ("● logged on   ", GOOD) if self._gateways.connection(name).up else ("○ logged off  ", MUTED),
            (self._gateways.numbers(name), MUTED),
        )

    async def _which(self, title: str, names: Sequence[str], *, always: bool = False) -> str | None:
        chosen = (
            await self._screen.ask(Pick(title, [*map(self._row, names)])) if always or len(names) > 1 else 0
        )
        return None if chosen is None or not names else names[chosen]

    async def _log_on_or_out(self) -> None:
        gateways, names = self._gateways, list(self._gateways.connections)
        changing = [
            name for name in names if not gateways.connection(name).up and gateways.can_change_password(name)
        ]
        rows = [
            *map(self._row, names),
            *(line((fitted(name, 14), "bold"), "log on, and change the password") for name in changing),
        ]
        if (place := await self._screen.ask(Pick("Log on or out", rows))) is None:
            return
        connection = gateways.connection([*names, *changing][place])
        if connection.up:
            connection.logout()
        else:
            await self._log_on(connection, change_password=place >= len(names))

    async def _log_on(self, connection: Connection, *, change_password: bool) -> None:
        gateways, name = self._gateways, connection.name
        await (gateways.logon_changing_password(name) if change_password else gateways.logon(name))
        await connection.settled()
        if connection.session.password_expired and not change_password and gateways.can_change_password(name):
            question = f"{name} wants a new password, as some venues do at the first logon."
            if await self._screen.ask(Confirm("Change the password?", question, "Change it")):
                await self._log_on(connection, change_password=True)
        elif not connection.was_up:
            raise LineError(f"{connection.last_reason} {gateways.advice.get(name, '')}".strip())

    async def _set_sequence(self) -> None:
        gateways, screen = self._gateways, self._screen
        name = await self._which("Sequence numbers", self._numbered())
        if name is None or (answer := await screen.ask(SequenceDialog(gateways, name))) is None:
            return
        if answer == "reset":
            how = "The logon that follows asks the venue to do the same."
            how = how if gateways.resets_at_logon(name) else "The staff must do the same on their side."
            question = (
                f"Log out of {name} and count from 1? {how} Messages missed so far cannot be asked for again."
            )
            if not await screen.ask(Confirm("Reset the numbers", question, "Reset", key="y")):
                return
            await gateways.reset_sequence(name)
        screen.tell(f"{name}: {gateways.numbers(name)}.")

    async def _give_password(self) -> None:
        passwords = self._gateways.passwords
        if name := await self._which("Password", passwords.owners()):
            prompt = f"The password that the venue now holds for {name}. Nothing is sent."
            if typed := await self._screen.ask(Ask("Password", prompt, "Keep", secret=True)):
                kept, words = await passwords.replace(name, typed)
                self._screen.tell(words if kept else f"It is used until this run is closed. {words}")

    async def _test_request(self) -> None:
        desk, names = self._desk, self._having(_test_message)
        # A gateway that would have to log on first is not taken without asking.
        if gateway := await self._which("Test request", names, always=not desk.connections[names[0]].up):
            self._screen.traffic.follow()
            prefill = Prefill(gateway, _test_message(desk.connections[gateway]))
            await manual_send.send(desk, Prefiller(desk).form(prefill))

    async def _resend_request(self) -> None:
        # Where a venue has a gateway for recovery, the checklist's template names it.
        desk = self._desk
        sends = (send for send in desk.checklist.templates.values() if send.gateway in desk.connections)
        named = {
            send.gateway for send in sends if send.message == _resend_message(desk.connections[send.gateway])
        }
        if gateway := await self._which("Resend request", sorted(named) or self._having(_resend_message)):
            connection = desk.connections[gateway]
            form = Prefiller(desk).form(Prefill(gateway, _resend_message(connection)))
            roles = connection.dialect.dictionary.roles
            if (
                connection.dialect.dictionary.is_fix
                and (begin := roles.field_for("begin_seq_no"))
                and (end := roles.field_for("end_seq_no"))
            ):
                _, next_in = connection.session.sequence() or (1, 1)
                form.fields = {begin: str(max(1, next_in - 1)), end: "0"}
            await self._orders.fill_in(form)

    async def _drop(self) -> None:
        if gateway := await self._which("Drop the line", self._connected()):
            self._screen.traffic.follow()
            self._desk.connections[gateway].drop()
