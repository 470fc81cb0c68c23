"""Where a gateway's password comes from, and how a changed one is kept. None is ever written to a run."""

import asyncio
import hashlib
import os
from collections.abc import Awaitable, Callable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeAlias

from checklists.cases.model import Checklist
from checklists.profile.model import Profile
from checklists.runner.sessions.password_store import SealedNote, from_keyring, to_keyring
from protocols.dialect import find_protocol
from protocols.errors import LineError, StorageError

Prompt: TypeAlias = Callable[[str], Awaitable[str | None]]
"""Asks a person the question, without echo. None if they decline."""

_KEYRING, _TYPED = "the keyring", "the prompt"
_typed_passwords: dict[Path, str] = {}
"""Those that a venue has accepted, by the path of the account's note, so that each is asked for only once."""


@dataclass
class _Account:
    name: str
    source: str
    given: str
    note: SealedNote
    candidates: list[str] = field(default_factory=list)
    """The next to try comes first. There are several while a change has had no answer."""
    settled: str = ""
    previous: str = ""
    proven: bool = False


class Passwords:
    """Without `lasting`, a change ends with the process, as the built-in simulator does."""

    def __init__(self, checklist: Checklist, profile: Profile, *, lasting: bool = True) -> None:
        self._checklist, self._profile, self._lasting = checklist, profile, lasting
        self.on_known: Callable[[str], None] = lambda password: None
        """Gets each password as soon as it is known, so that it can be masked wherever it is quoted."""
        self._prompt: Prompt | None = None
        self._prompt_set, self._finding = asyncio.Event(), asyncio.Lock()
        self._accounts: dict[str, _Account] = {}
        self._next: dict[str, str] = {}
        self._storing: list[asyncio.Task[bool]] = []

    @property
    def prompt(self) -> Prompt | None:
        return self._prompt

    @prompt.setter
    def prompt(self, prompt: Prompt | None) -> None:
        self._prompt = prompt
        self._prompt_set.set()

    def _owner(self, gateway: str) -> str:
        shared = self._checklist.gateways[gateway].password_of
        return shared if shared in self._profile.gateways else gateway

    def owners(self) -> list[str]:
        """The gateways that have a password of their own."""
        uses = self._checklist.gateways
        owners = dict.fromkeys(map(self._owner, self._profile.gateways))
        return [name for name in owners if find_protocol(uses[name].protocol).session.takes_password]

    def account_name(self, gateway: str) -> str:
        """The user name under which the keyring holds it."""
        owner = self._owner(gateway)
        return f"{self._profile.gateways[owner].user}@{self._profile.place(owner)}/{owner}"

    async def _account(self, gateway: str, patient: bool = False) -> _Account:
        owner = self._owner(gateway)
        async with self._finding:  # one question at a time
            if owner not in self._accounts:
                name = self.account_name(owner)
                source, given = await self._find(owner, patient)
                account = _Account(name, source, given, SealedNote(name), [given], given)
                if self._lasting and (kept := await asyncio.to_thread(account.note.read, given)):
                    account.candidates, account.settled, account.previous = kept
                self._accounts[owner] = account
                for password in filter(None, (given, account.previous, *account.candidates)):
                    self.on_known(password)
        return self._accounts[owner]

    def _configured(self, owner: str) -> tuple[str, str]:
        settings = self._profile.gateways[owner]
        if settings.password and settings.password.get_secret_value():
            return "the profile", settings.password.get_secret_value()
        return settings.password_env or "", os.environ.get(settings.password_env or "", "")

    async def _find(self, owner: str, patient: bool) -> tuple[str, str]:
        variable, found = self._configured(owner)
        if found:
            return variable, found
        if found := _typed_passwords.get(SealedNote(self.account_name(owner)).path, ""):
            return _TYPED, found
        if found := await from_keyring(self.account_name(owner)):
            return _KEYRING, found
        if patient:
            await self._prompt_set.wait()
        if typed := await self._ask(f"Password of {self._profile.gateways[owner].user} on {owner}"):
            return _TYPED, typed
        unset = f"{variable} is not set" if variable else "set password_env, or see certdesk password"
        raise LineError(f"There is no password for {owner}: {unset}.")

    async def current(self, gateway: str, *, patient: bool = False) -> str:
        """With `patient`, wait for a screen that is still opening to offer its prompt."""
        return (await self._account(gateway, patient)).candidates[0]

    async def new(self, gateway: str) -> str:
        """The password to change to. For a real venue a person chooses it."""
        owner, account = self._owner(gateway), await self._account(gateway)
        if owner not in self._next:
            settings, current = self._profile.gateways[owner], account.candidates[0]
            found: str | None = os.environ.get(settings.new_password_env or "")
            found = None if found == current else found
            if not found and self._profile.rehearsal:
                found = f"Cd7!{hashlib.sha256(current.encode()).hexdigest()[:6]}"
            found = found or await self._ask_twice(f"New password for {settings.user} on {owner}")
            if not found:
                raise LineError(f"There is no new password for {owner}: set new_password_env to a fresh one.")
            self._next[owner] = found
            self.on_known(found)
        for password in (account.given, self._next[owner]) if self._lasting else ():
            await asyncio.to_thread(account.note.key, password)
        return self._next[owner]

    def has_new(self, gateway: str) -> bool:
        """Whether the profile names a password to change to, other than the one in use."""
        owner = self._owner(gateway)
        found = os.environ.get(self._profile.gateways[owner].new_password_env or "")
        return bool(found) and owner in self._accounts and found != self._accounts[owner].candidates[0]

    async def previous(self, gateway: str) -> str:
        account = await self._account(gateway)
        return account.previous or account.candidates[0]

    async def replace(self, gateway: str, password: str) -> tuple[bool, str]:
        """Take the tester's word for the password. Returns whether it is kept, and how."""
        owner, name = self._owner(gateway), self.account_name(gateway)
        account = self._accounts[owner] = _Account(
            name, _TYPED, password, SealedNote(name), [password], password
        )
        account.note.remove()
        _typed_passwords.pop(account.note.path, None)
        self.on_known(password)
        source, configured = self._configured(owner)
        if configured and configured != password:
            account.given = configured
            self._keep(account)
            return True, f"Kept. It is used in place of the password in {source}."
        if configured:
            return True, f"The password in {source} is used from now on."
        if self._lasting and await to_keyring(name, password):
            account.source = _KEYRING
            return True, f"Kept in the keyring as {name}."
        return False, "There is no keyring to keep it in. Set password_env, or type it when asked."

    def offered(self, gateway: str, password: str) -> None:
        """A change to this password is about to be sent. Its answer may never come, so both are kept."""
        self._next.pop(self._owner(gateway), None)
        if account := self._accounts.get(self._owner(gateway)):
            before = account.candidates
            account.candidates = list(dict.fromkeys([password, *before]))
            try:
                self._keep(account)
            except StorageError:
                account.candidates = before
                raise

    def accepted(self, gateway: str, password: str) -> None:
        """The venue now holds this password."""
        account = self._accounts.get(self._owner(gateway))
        if account is None or not password:
            return
        account.proven = True
        if account.source == _TYPED and self._lasting:
            _typed_passwords[account.note.path] = password
        if password != account.settled or len(account.candidates) > 1:
            if password != account.settled:
                account.previous, account.settled = account.settled, password
            account.candidates = [password]
            with suppress(StorageError):  # the note made before the change has it too
                self._keep(account)
            if account.source == _KEYRING:
                self._storing.append(asyncio.create_task(to_keyring(account.name, password)))

    def in_doubt(self, gateway: str) -> bool:
        account = self._accounts.get(self._owner(gateway))
        return account is not None and len(account.candidates) > 1

    def try_first(self, gateway: str, password: str) -> None:
        """A change seems not to have been taken, though that is not certain."""
        account = self._accounts.get(self._owner(gateway))
        if account and password in account.candidates[1:]:
            account.candidates.sort(key=lambda each: each != password)
            with suppress(StorageError):
                self._keep(account)

    def refused(self, gateway: str, used: str, offered: str, *, answered: bool) -> str:
        """A logon failed, with an answer or without. Returns advice for the tester, if there is any."""
        account = self._accounts.get(self._owner(gateway))
        if account is None:
            return ""
        if offered and not answered:
            return (
                "The password may or may not have changed. Both are kept; the next logon tries the new one."
            )
        if len(account.candidates) > 1:
            others = [each for each in account.candidates if each not in (used, offered)]
            account.candidates = [*others, used]
            with suppress(StorageError):
                self._keep(account)
            if others:
                return "A change of password had no answer. Log on again: the other password is tried next."
        if account.proven:
            return ""
        if account.source == _TYPED:
            del self._accounts[self._owner(gateway)]
            _typed_passwords.pop(account.note.path, None)
            return "Check the ids and the password, which the next logon asks for again."
        if used != account.given:
            return (
                f"This used the changed password, not the one in {account.source}. If the staff have "
                "reset it, give it with certdesk password, or with Password in the app."
            )
        return ""

    async def close(self) -> None:
        await asyncio.gather(*self._storing)

    def _keep(self, account: _Account) -> None:
        if self._lasting:
            content = [account.candidates, account.settled, account.previous]
            account.note.write(content, [account.given, *account.candidates])

    async def _ask_twice(self, question: str) -> str | None:
        """A slip of the finger would set a password that nobody knows."""
        typed = await self._ask(question)
        while typed and (again := await self._ask("The same new password again")) != typed:
            typed = again and await self._ask(f"They differed. {question}")
        return typed

    async def _ask(self, question: str) -> str | None:
        return await self._prompt(question) if self._prompt else None
