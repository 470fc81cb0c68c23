"""Doing what a step says: working out its values, and sending, logging on, or calling the staff."""

import itertools
import random
import string
from collections.abc import Callable, Mapping
from typing import Any

from checklists.judging.refs import Values
from checklists.judging.scope import Scope
from checklists.model import Call, Send, SessionAction
from checklists.running.gateways import Gateways, Staff
from protocols.errors import BadInputError, LineError
from protocols.message import to_text
from protocols.session import State

_CLEAR_LETTERS = "".join(set(string.ascii_uppercase) - set("IO"))  # these two read as digits
_PASSWORD_SOURCES = ("new_password", "old_password")


class Identifiers:
    """Fresh ids, short enough to read aloud. One step gets the same ones until it has been fired."""

    def __init__(self) -> None:
        chance = random.SystemRandom()
        self._prefix = "".join(chance.choices(_CLEAR_LETTERS, k=4))
        self._base = chance.randrange(1, 900) * 1_000_000 + chance.randrange(500_000)
        self._used = self._drawn = 0

    def functions(self) -> dict[str, Callable[[], Any]]:
        serials = itertools.count(self._used + 1)

        def serial() -> int:
            self._drawn = next(serials)
            return self._drawn

        return {"new_id": lambda: f"{self._prefix}{serial():04}", "new_number": lambda: self._base + serial()}

    def use_up(self) -> None:
        self._used = max(self._used, self._drawn)


class Actions:
    def __init__(self, gateways: Gateways, clock: Callable[[], float]) -> None:
        self._gateways, self._clock = gateways, clock
        self.identifiers = Identifiers()

    def values(self, written: Any, scope: Scope, **names: Any) -> Any:
        """Evaluate with the functions that only a sender has. Passwords come out as stars."""
        scope.now = max(scope.now, self._clock())
        scope.functions.update(self.identifiers.functions(), sequence=self._sequence)
        scope.functions.update(dict.fromkeys(_PASSWORD_SOURCES, lambda: "********"))
        return scope.value(written, **names)

    def _sequence(self, gateway: str = "trading") -> Values:
        next_out, next_in = self._gateways.link(gateway).session.sequence() or (0, 0)
        return Values(next_out=next_out, next_in=next_in)

    def fields(self, send: Send, scope: Scope, target: Values | None = None) -> dict[str, Any]:
        """`target` stands in for the ref that `for` names."""
        if send.target and target is None:
            target = scope.name(send.target)
        fields: dict[str, Any] = self.values(send.fields, scope, **({} if target is None else {"it": target}))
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

    async def session(self, session: SessionAction, scope: Scope) -> None:
        gateways, link = self._gateways, self._gateways.link(session.gateway)
        if session.action == "logon":
            fields = {**self.values(session.fields, scope), **await self.passwords(session)}
            self.identifiers.use_up()
            await gateways.logon(session.gateway, fields, session.address)
        elif session.action == "connect":
            await link.connect(gateways.addresses(session.gateway, session.address))
        elif link.state is State.DOWN and session.action != "set_sequence":
            raise LineError(f"{session.gateway} is not connected. {link.last_reason}".strip())
        elif session.action == "logout":
            link.logout()
        elif session.action == "drop":
            link.drop()
        else:
            numbers = [self.values(written, scope) for written in (session.next_out, session.next_in)]
            next_out, next_in = (
                None if number == "" else int(scope.number(to_text(number))) for number in numbers
            )
            link.set_sequence(next_out, next_in)

    def arguments(self, call: Call, scope: Scope) -> dict[str, Any]:
        arguments: dict[str, Any] = self.values(call.arguments, scope)
        self.identifiers.use_up()
        return arguments

    async def ask_staff(self, staff: Staff, call: Call, scope: Scope) -> None:
        try:
            await staff.act(call.action, _as_json(self.arguments(call, scope)))
        except BadInputError as error:
            raise BadInputError(f"The simulator's staff could not do it: {error}") from None


def _as_json(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _as_json(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_as_json(item) for item in value]
    return value if isinstance(value, bool) else to_text(value)
