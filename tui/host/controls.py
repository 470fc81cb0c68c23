"""The venue's controls on the screen of `host`: replies by hand, orders and trades, and provocations."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from checklists.api.host import Client
from checklists.composer.field_paths import Tree
from checklists.composer.manual_send import Form, Preview
from protocols.dialect import Dialect
from protocols.errors import BadInputError, CertdeskError
from protocols.util.text import counted
from tui.actions import Action
from tui.desk.composer import Composer
from tui.dialogs.finder import Finder
from tui.dialogs.prompts import Ask, Confirm, Pick
from tui.screen import ActionScreen
from tui.seat.action_form import StaffForm, in_words
from tui.theme import ID, MUTED, fitted, line

_PROVOCATIONS = (
    "skip_numbers",
    "ask_resend",
    "repeat_fill",
    "send_duplicate",
    "test_request",
    "go_silent",
    "garble_next",
    "lose_messages",
    "cut_line",
    "log_out",
    "refuse_logon",
    "throttle",
    "fill_before_cancel",
    "calm",
)
_BY_STAFF = "By the venue's staff."
_VIEWS = ("actions", "state", "book", "sequence", "held_requests")


class VenueControls:
    """Each action leaves a notice in the client's run, so that its report shows what the venue did."""

    GROUP = "The venue's controls"

    def __init__(self, screen: ActionScreen, client: Client) -> None:
        self._screen, self._client, self._exchange = screen, client, client.exchange
        names = list(client.runner.addresses)
        self._gateway = "trading" if "trading" in names else names[0]
        self._offered = {one["name"]: one for one in client.served.actions}

    def _held(self) -> dict[str, Any]:
        return self._exchange.held.get(self._gateway, {"holding": False, "count": 0})

    @property
    def holding(self) -> bool:
        return bool(self._held()["holding"])

    async def _switch_holding(self) -> None:
        hold = not self.holding
        words = (
            "Requests are held, to be answered by hand." if hold else "Requests are answered by the rules."
        )
        arguments = {"gateway": self._gateway, "hold": hold}
        await self._client.runner.act_by_hand("hold_requests", arguments, f"{_BY_STAFF} {words}")

    def oldest_held(self) -> str:
        held = self._held()
        if not held["count"]:
            return ""
        first = held["requests"][0]
        return f"{counted(held['count'], 'request')} held: {first['message']} {first['summary']}"

    def actions(self) -> list[Action]:
        control, gateway = partial(Action, group=self.GROUP), {"gateway": self._gateway}
        decide = partial(control, available=self.oldest_held)
        return [
            decide(
                "Accept", partial(self._act, "accept_request", gateway), "a", self._help("accept_request")
            ),
            decide("Reject", partial(self._fill_in, "reject_request"), "j", self._help("reject_request")),
            decide("Fill", partial(self._fill_in, "fill_request"), "l", self._help("fill_request")),
            control(
                "Reply by hand or by rule",
                self._switch_holding,
                "H",
                "Hold the client's requests for you to decide, or go back to the matching rules.",
                label=lambda: "Reply by rule" if self.holding else "Reply by hand",
            ),
            control("Orders", partial(self._on_row, "orders"), "O", "Fill, cancel or restate an open order."),
            control("Trades", partial(self._on_row, "trades"), "B", "Bust or correct a trade."),
            control(
                "Provoke",
                partial(self._choose, "Provoke the client", _PROVOCATIONS),
                "p",
                "Misbehave, to see how the client copes.",
            ),
            control("Compose", self._compose, "m", "Send any message as the venue."),
            control(
                "More",
                partial(self._choose, "What the venue can do", sorted(self._offered.keys() - _VIEWS)),
                "k",
                "Halts, auctions, suspensions and all the rest.",
            ),
        ]

    def _help(self, action: str) -> str:
        return str(self._offered[action]["help"])

    async def _act(self, action: str, arguments: Mapping[str, Any]) -> None:
        shown = {
            name: value for name, value in arguments.items() if value and name not in ("password", "fields")
        }
        given = ", ".join(
            f"{in_words(name).lower()} {value}" for name, value in shown.items() if name != "gateway"
        )
        words = f"{in_words(action)}: {given}".removesuffix(": ")
        await self._client.runner.act_by_hand(action, arguments, f"{_BY_STAFF} {words}")

    async def _fill_in(self, action: str, known: Mapping[str, str] | None = None) -> None:
        known = {"gateway": self._gateway, **(known or {})}
        offered = self._offered[action]
        if {one["name"] for one in offered["parameters"]} <= known.keys() and len(
            self._client.runner.addresses
        ) == 1:
            await self._act(action, {one["name"]: known[one["name"]] for one in offered["parameters"]})
        else:
            await self._screen.ask(StaffForm(offered, known, partial(self._act, action)))

    async def _choose(self, title: str, names: Sequence[str]) -> None:
        rows = [line((fitted(in_words(name), 21), "bold"), (self._help(name), MUTED)) for name in names]
        if isinstance(place := await self._screen.ask(Finder(title, rows)), int):
            await self._fill_in(names[place])

    async def _on_row(self, table: str) -> None:
        """Choose an order or a trade, the newest first, and then one of the actions that take its id."""
        key = "order_id" if table == "orders" else "trade_id"
        mine, state = self._client.served.users, await self._exchange.act("state")
        rows = [
            row
            for row in reversed(state[table])
            if not row.get("busted") and not mine.isdisjoint(map(row.get, ("user", "buyer", "seller")))
        ]
        if not rows:
            raise BadInputError(f"The client has no {'open order' if table == 'orders' else 'trade'}.")
        symbols = {one["name"] or one["id"]: one["id"] for one in state["instruments"]}
        labels = [line((f"{row['id']}  ", ID), _describe(row, symbols[row["instrument"]])) for row in rows]
        if not isinstance(place := await self._screen.ask(Finder(table.capitalize(), labels)), int):
            return
        names = [
            name
            for name, offered in self._offered.items()
            if any(one["name"] == key and one["required"] for one in offered["parameters"])
        ]
        options = [line((fitted(in_words(name), 18), "bold"), (self._help(name), MUTED)) for name in names]
        if (chosen := await self._screen.ask(Pick(labels[place].plain, options))) is None:
            return
        if names[chosen] != "bust_trade" or await self._screen.ask(
            Confirm("Bust this trade?", labels[place].plain, "Bust")
        ):
            await self._fill_in(names[chosen], {key: rows[place]["id"]})

    async def _compose(self) -> None:
        dialect = self._client.runner.recorder.journal.dialects[self._gateway]
        specs = [spec for spec in dialect.dictionary.messages.values() if spec.sender != "firm"]
        rows = [
            line((f"{fitted(spec.name, 30)} ", "bold"), (f"({spec.type}) {spec.help}", MUTED))
            for spec in specs
        ]
        if not isinstance(place := await self._screen.ask(Finder("Compose as the venue", rows)), int):
            return
        form, problem = Form(self._gateway, specs[place].name, {}), ""
        while answer := await self._screen.ask(Composer(dialect, form, partial(_preview, dialect), problem)):
            fields: Tree | str | None = _filled(form.fields)
            if answer == "bytes":
                fields = await self._screen.ask(
                    Ask(form.message, "Its fields, as Name=Value or tag=value with | between.", "Send")
                )
            try:
                if fields is not None:
                    await self._act(
                        "send_message", {"gateway": self._gateway, "message": form.message, "fields": fields}
                    )
                    return
            except CertdeskError as error:
                problem = str(error)


def _describe(row: Mapping[str, Any], symbol: str) -> str:
    if "leaves" in row:
        terms = f"{row['side']} {row['quantity']} {symbol} at {row['price'] or 'market'}"
        named = "one side of a quote" if row["quote"] else f"ClOrdID {row['client_id']}"
        return f"{terms}, {row['leaves']} open, {named}"
    return f"{row['quantity']} {symbol} at {row['price']}, {row['buyer']} from {row['seller']}"


def _filled(fields: Tree) -> Tree:
    return {
        name: [_filled(entry) for entry in value] if isinstance(value, list) else value
        for name, value in fields.items()
        if value not in ("", [])
    }


def _preview(dialect: Dialect, form: Form) -> Preview:
    """The session adds the header when it is sent."""
    message = dialect.codec.masked(
        dialect.codec.decode(dialect.codec.encode(form.message, _filled(form.fields)))
    )
    return Preview(
        message, message.raw, [f"{name} is required." for name in dialect.dictionary.missing(message)]
    )
