"""The base of every venue's FIX gateway. Whatever it sends is first fitted to the dictionary."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, ClassVar

from protocols.fix.session import FixSettings
from protocols.message import Message
from protocols.settings import GatewaySettings
from simulator.connection import Connection
from simulator.fix.acceptor import FixGateway, MalformedError
from simulator.fix.layouts import Layouts
from simulator.fix.rules import load_rules
from simulator.market import Market
from simulator.model import User


class VenueGateway(FixGateway):
    numbers_session_messages = True
    rules_file: ClassVar[Path]
    all_codes_known: ClassVar[bool] = False
    """False where the venue has codes that its public documents, and so its dictionary, lack."""

    def __init__(self, name: str, market: Market, users: Sequence[User]) -> None:
        super().__init__(name, market, users)
        self.rules = load_rules(self.rules_file, self.dictionary)
        self.layouts = Layouts(self.dictionary, self.context.clock, all_codes_known=self.all_codes_known)
        self._request: tuple[User, Message] | None = None

    def adopt(self, settings: GatewaySettings) -> None:
        assert isinstance(settings, FixSettings)
        super().adopt(settings)
        self.comp_id = settings.target_comp_id  # type: ignore[misc]
        self.engines[self.user] = self.new_engine(self.user)

    def offer(self, name: str, handler: Callable[[User, Message], None], answer: str = "") -> None:
        """Take a kind of request, if the dictionary has it and its `answer`."""
        if {name, answer or name} <= self.dictionary.messages.keys():
            self.handlers[name] = handler

    def business_message(self, connection: Connection, user: User, message: Message) -> None:
        if connection.over_limit():
            self.business_reject(user, message, "Throttled", "Message rate exceeded")
        else:
            self.deliver(connection, message, partial(self.handle, user, message))

    def business_reject(self, user: User, message: Message, reason: str, text: str) -> None:
        if "BusinessMessageReject" in self.dictionary.messages:
            super().business_reject(user, message, reason, text)
        else:  # it came with FIX 4.2
            self.session_reject(user, message, MalformedError("Other", "", text))

    def handle(self, user: User, message: Message) -> None:
        self._request = user, message
        try:
            super().handle(user, message)
        finally:
            self._request = None

    def send(self, user: User, name: str, fields: Mapping[str, Any]) -> None:
        request = self._request[1].fields if self._request and self._request[0] is user else {}
        if added := self.rules.adds.get(name):
            fields = {**added, **{key: value for key, value in fields.items() if value is not None}}
        super().send(user, name, self.layouts.fit(name, fields, request))

    def logon_reply(self, user: User, logon: Message) -> dict[str, Any]:
        fields = super().logon_reply(user, logon) | self.rules.adds.get("Logon", {})
        return fields | self.layouts.missing("Logon", fields, logon.fields)
