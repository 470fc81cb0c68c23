"""Doing what a step says: working out its values, and logging on or off."""

from collections.abc import Mapping
from typing import Any

from checklists.cases.model import Send, SessionAction
from checklists.cases.values import Values
from checklists.judge.namespace import Namespace
from checklists.runner.ids import FreshValues
from checklists.runner.sessions.manager import Gateways
from protocols.errors import LineError
from protocols.message import to_text
from protocols.session import State

_PASSWORD_SOURCES = ("new_password", "old_password")


class Actions:
    def __init__(self, gateways: Gateways, fresh: FreshValues) -> None:
        self._gateways, self._fresh = gateways, fresh

    def values(self, written: Any, namespace: Namespace, **names: Any) -> Any:
        """Evaluate with the functions that only a sender has. Passwords come out as stars."""
        namespace.functions.update(
            dict.fromkeys(_PASSWORD_SOURCES, lambda: "********"), sequence=self._sequence
        )
        return self._fresh.evaluate(written, namespace, **names)

    def _sequence(self, gateway: str = "trading") -> Values:
        next_out, next_in = self._gateways.connection(gateway).session.sequence() or (0, 0)
        return Values(next_out=next_out, next_in=next_in)

    def fields(self, send: Send, namespace: Namespace, target: Values | None = None) -> dict[str, Any]:
        """`target` stands in for the ref that `for` names."""
        if send.target and target is None:
            target = namespace.name(send.target)
        fields: dict[str, Any] = self.values(
            send.fields, namespace, **({} if target is None else {"it": target})
        )
        return {name: value for name, value in fields.items() if value not in ("", None, [])}

    async def passwords(self, action: Send | SessionAction) -> dict[str, str]:
        """The fields written as $new_password() or $old_password(), which a person may have to supply."""
        store = self._gateways.passwords
        sources = dict(zip(_PASSWORD_SOURCES, (store.new, store.previous), strict=True))
        written = {
            name: str(value).removeprefix("$").removesuffix("()") for name, value in action.fields.items()
        }
        return {
            name: await sources[word](action.gateway) for name, word in written.items() if word in sources
        }

    async def session(self, session: SessionAction, namespace: Namespace, changes: Mapping[str, Any]) -> None:
        """`changes` edit a logon, and None takes one of its fields away."""
        gateways, connection = self._gateways, self._gateways.connection(session.gateway)
        if session.action == "logon":
            fields = {**self.values(session.fields, namespace), **changes, **await self.passwords(session)}
            fields = {name: value for name, value in fields.items() if value is not None}
            await gateways.logon(session.gateway, fields, session.address)
        elif session.action == "connect":
            await connection.connect(gateways.addresses(session.gateway, session.address))
        elif connection.state is State.DOWN and session.action != "set_sequence":
            raise LineError(f"{session.gateway} is not connected. {connection.last_reason}".strip())
        elif session.action == "logout":
            connection.logout()
        elif session.action == "drop":
            connection.drop()
        else:
            numbers = [self.values(written, namespace) for written in (session.next_out, session.next_in)]
            next_out, next_in = (
                None if number == "" else int(namespace.number(to_text(number))) for number in numbers
            )
            connection.set_sequence(next_out, next_in)
