"""The base of every venue's FIX gateway. Whatever it sends is first fitted to the dictionary."""

import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, ClassVar

from protocols.dictionary.dictionary import Dictionary
from protocols.message import Message
from simulator.fix.acceptor import FixGateway, MalformedError
from simulator.fix.layouts import Layouts
from simulator.fix.rules import load_rules
from simulator.market import Market
from simulator.model import User


class VenueGateway(FixGateway):
    rules_file: ClassVar[Path]
    all_codes_known: ClassVar[bool] = False
    """False where the venue has codes that its public documents, and so its dictionary, lack."""
    takes_fractions: ClassVar[bool] = False
    """Whether a quantity may have decimals, for the market to check against the instrument's lot."""

    def __init__(self, name: str, market: Market, users: Sequence[User]) -> None:
        super().__init__(name, market, users)
        self.rules = load_rules(self.rules_file, self.codec)
        self.layouts = Layouts(self.dictionary, self.context.clock, all_codes_known=self.all_codes_known)
        self._fraction = None if self.takes_fractions else _fraction_pattern(self.dictionary)
        self._request: tuple[User, Message] | None = None

    def offer(self, name: str, handler: Callable[[User, Message], None], answer: str = "") -> None:
        """Take a kind of request, if the dictionary has it and its `answer`."""
        if {name, answer or name} <= self.dictionary.messages.keys():
            self.handlers[name] = handler

    def handle(self, user: User, message: Message) -> None:
        if self._fraction and (found := self._fraction.search(message.raw)):
            name = self.codec.name_of(found[1].decode())
            self.session_reject(user, message, MalformedError("BadFormat", name, f"{name} must be whole"))
            return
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


def _fraction_pattern(dictionary: Dictionary) -> re.Pattern[bytes]:
    """Finds a quantity that is not whole, and its tag, in a message's bytes."""
    tags = "|".join(str(field.tag) for field in dictionary.fields.values() if field.type == "qty")
    return re.compile(rf"\x01({tags})=\d*\.0*[1-9]".encode())
