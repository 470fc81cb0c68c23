"""Where a gateway's password comes from, and how a changed one is kept. None is ever written to a run."""

import hashlib
import os
from collections.abc import Awaitable, Callable
from typing import TypeAlias

from checklists.model import Checklist
from checklists.profile import Profile
from protocols.errors import LineError

Prompt: TypeAlias = Callable[[str], Awaitable[str | None]]
"""Asks a person the question, without echo. None if they decline."""


class Passwords:
    def __init__(self, checklist: Checklist, profile: Profile) -> None:
        self._checklist, self._profile = checklist, profile
        self.prompt: Prompt | None = None
        self._current: dict[str, str] = {}
        self._previous: dict[str, str] = {}
        self._next: dict[str, str] = {}

    def _owner(self, gateway: str) -> str:
        shared = self._checklist.gateways[gateway].password_of
        return shared if shared in self._profile.gateways else gateway

    async def current(self, gateway: str) -> str:
        owner = self._owner(gateway)
        if owner not in self._current:
            settings = self._profile.gateways[owner]
            found = settings.password.get_secret_value() if settings.password else None
            found = found or os.environ.get(settings.password_env or "")
            found = found or await self._ask(f"Password of {settings.user} on {owner}")
            if not found:
                unset = f"{settings.password_env} is not set" if settings.password_env else "set password_env"
                raise LineError(f"There is no password for {owner}: {unset}.")
            self._current[owner] = found
        return self._current[owner]

    async def new(self, gateway: str) -> str:
        """The password to change to. For a real venue a person chooses it, so that it cannot be lost."""
        owner = self._owner(gateway)
        if owner not in self._next:
            settings, current = self._profile.gateways[owner], await self.current(gateway)
            found = os.environ.get(settings.new_password_env or "")
            if not found and self._profile.rehearsal:
                found = f"Cd7!{hashlib.sha256(current.encode()).hexdigest()[:6]}"
            found = found or await self._ask(f"New password for {settings.user} on {owner}")
            if not found:
                raise LineError(f"There is no new password for {owner}: set new_password_env.")
            self._next[owner] = found
        return self._next[owner]

    async def previous(self, gateway: str) -> str:
        return self._previous.get(self._owner(gateway)) or await self.current(gateway)

    def offered(self, gateway: str, password: str) -> None:
        """A change to this password is about to be sent. Its answer may never come."""

    def accepted(self, gateway: str, password: str) -> None:
        """The venue now holds this password."""
        owner = self._owner(gateway)
        if password and password != self._current.get(owner, password):
            self._previous[owner], self._current[owner] = self._current[owner], password
            self._next.pop(owner, None)

    def refused(self, gateway: str) -> str:
        """A logon with the current password was refused. Returns advice for the tester, if there is any."""
        return ""

    async def _ask(self, question: str) -> str | None:
        return await self.prompt(question) if self.prompt else None
