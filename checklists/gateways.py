"""A profile's gateways: logging on with the right password and numbers, and guarding what is sent."""

import asyncio
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from typing import Any, Protocol

from checklists.model import Checklist
from checklists.passwords import Passwords
from checklists.profile import Profile
from checklists.recording import Recording
from checklists.sequences import SequenceStore, session_key
from protocols.errors import BadInputError, CertdeskError, LineError
from protocols.events import LINE, NOTICE, Event
from protocols.link import Link
from protocols.message import Message, to_decimal, to_text, walk
from protocols.session import State

CLOSING_SECONDS = 0.5


class Staff(Protocol):
    """Whoever does the exchange's part at the press of a button. At a real venue there is none."""

    async def act(self, action: str, arguments: Mapping[str, Any]) -> dict[str, Any]: ...


class UnconfirmedVenueError(CertdeskError):
    """An order was about to go to a real venue that nobody has confirmed to be a test environment."""


class Gateways:
    def __init__(
        self, checklist: Checklist, profile: Profile, recording: Recording, sequences: SequenceStore | None
    ) -> None:
        self._profile, self._recording, self._sequences = profile, recording, sequences
        self.passwords = Passwords(checklist, profile)
        self.test_environment = profile.rehearsal
        """Set once the tester has confirmed that orders reach no live market."""
        self.links = {
            name: Link(
                name,
                recording.journal.dialects[name],
                settings,
                recording.record,
                recording.clock,
                profile.pace,
            )
            for name, settings in profile.gateways.items()
        }
        self._stored_password_in_use: set[str] = set()
        self._held: dict[str, str] = {}
        self._reconnecting: dict[str, asyncio.Task[None]] = {}
        recording.listeners.append(self._on_events)

    async def restore(self, staff: Staff | None) -> None:
        """Take up the stored sequence numbers. With none, a simulator that was used before tells its own."""
        if self._sequences is None:
            return
        for name, link in self.links.items():
            key = session_key(name, link.dialect.name, link.settings, self._profile.environment)
            snapshot = self._sequences.load(key)
            if snapshot is None and staff:
                with suppress(CertdeskError):  # the logon will say what is wrong
                    snapshot = await staff.act("sequence", {"gateway": name})
            link.session.restore(snapshot or {})
            link.save = partial(self._sequences.save, key)

    def link(self, gateway: str) -> Link:
        if gateway not in self.links:
            raise BadInputError(f"The profile has no {gateway} gateway.")
        return self.links[gateway]

    def addresses(self, gateway: str, which: str) -> list[str] | None:
        """`which` is primary, secondary, other (than the last one used), or empty for the venue's policy."""
        link = self.link(gateway)
        known = link.settings.addresses
        chosen = {
            "primary": known[:1],
            "secondary": known[1:],
            "other": [a for a in known if a != link.address],
        }
        if which and not chosen[which]:
            raise BadInputError(f"The profile gives {gateway} only one address, and this step needs two.")
        return chosen.get(which)

    async def logon(self, gateway: str, fields: Mapping[str, Any] | None = None, address: str = "") -> None:
        """Connect if need be and send the logon. `Link.settled` waits for the answer."""
        link, fields = self.link(gateway), fields or {}
        self.stop_reconnecting(gateway)
        session = link.session
        if session.needs_password:
            session.password = await self.passwords.current(gateway)
        self._note_new_password(link, fields)
        self._stored_password_in_use -= {gateway}
        self._stored_password_in_use |= set() if fields.keys() - {session.new_password_field} else {gateway}
        await link.logon(fields, self.addresses(gateway, address))

    def _note_new_password(self, link: Link, fields: Mapping[str, Any]) -> None:
        if offered := fields.get(link.session.new_password_field):
            self.passwords.offered(link.name, str(offered))

    def preview(self, gateway: str, name: str, fields: Mapping[str, Any]) -> Message:
        """The message as it would go out now, secrets masked. A field that does not fit raises here."""
        link = self.link(gateway)
        codec = link.dialect.codec
        return codec.masked(codec.decode(link.session.preview(name, fields, self._recording.clock())))

    def check(self, gateway: str, name: str, fields: Mapping[str, Any]) -> None:
        """Raise if the message may not be sent."""
        message, dialect = self.preview(gateway, name, fields), self.link(gateway).dialect
        size, limits = dialect.rules.order_size(message), self._profile.limits
        if not size:
            return
        if not self.test_environment:
            raise UnconfirmedVenueError(
                "This is a real venue. Confirm that it is a test environment before sending orders "
                "(for certdesk run, add --test-environment)."
            )
        if limits.max_quantity and size > limits.max_quantity:
            raise BadInputError(f"Not sent: {size:,} is over limits.max_quantity, {limits.max_quantity:,}.")
        is_price = (
            value for field, value in walk(message.fields) if dialect.dictionary.field(field).type == "price"
        )
        value = size * max((to_decimal(price) or 0 for price in is_price), default=0)
        if limits.max_value and value > limits.max_value:
            raise BadInputError(
                f"Not sent: a value of {to_text(value)} is over limits.max_value, {limits.max_value}."
            )

    def send(self, gateway: str, name: str, fields: Mapping[str, Any]) -> None:
        self.check(gateway, name, fields)
        self._note_new_password(self.link(gateway), fields)
        self.link(gateway).send(name, fields)

    def _on_events(self, events: list[Event]) -> None:
        link = self.links.get(events[0].gateway)
        if link and link.session.needs_password:
            # A session takes a changed password only after the message that grants it is recorded.
            asyncio.get_running_loop().call_soon(self._note_password, link)
        for event in events:
            refused = (
                event.kind == LINE
                and event.data["state"] == "closed"
                and self.links[event.gateway].session.refusal
            )
            if refused and event.gateway in self._stored_password_in_use:
                asyncio.get_running_loop().call_soon(self._advise, event.gateway)

    def _note_password(self, link: Link) -> None:
        if link.up and link.session.password != self._held.get(link.name):
            self._held[link.name] = link.session.password
            self.passwords.accepted(link.name, link.session.password)

    def _advise(self, gateway: str) -> None:
        if advice := self.passwords.refused(gateway):
            with suppress(CertdeskError):
                self._recording.add(NOTICE, gateway, text=advice)

    def reconnect(self, gateway: str, *, at_once: bool = False) -> None:
        """Log on again in the background, by the venue's policy. A refused logon is not repeated."""
        self.stop_reconnecting(gateway)
        self._reconnecting[gateway] = asyncio.create_task(self._reconnect(self.links[gateway], at_once))

    async def _reconnect(self, link: Link, at_once: bool) -> None:
        await asyncio.sleep(
            0 if at_once else link.dialect.protocol.reconnect.seconds_apart * self._profile.pace
        )
        try:
            if link.state is State.DOWN:
                self._recording.add(NOTICE, link.name, text="The line was lost. Connecting again.")
                await self.logon(link.name)
        except LineError as error:
            with suppress(CertdeskError):
                self._recording.add(NOTICE, link.name, text=f"Gave up. {error}")
        except CertdeskError:
            return  # the journal cannot be written, which the desk shows

    def stop_reconnecting(self, gateway: str) -> None:
        task = self._reconnecting.get(gateway)
        if task and task is not asyncio.current_task():
            task.cancel()

    async def close(self) -> None:
        """Log out everywhere, without waiting long for a venue that does not answer."""
        for name, link in self.links.items():
            self.stop_reconnecting(name)
            with suppress(CertdeskError):
                link.logout()
        with suppress(TimeoutError):
            async with asyncio.timeout(CLOSING_SECONDS):
                for link in self.links.values():
                    await link.settled()
        for link in self.links.values():
            link.drop("certdesk was closed")
        self._recording.listeners.remove(self._on_events)
        if self._sequences:
            self._sequences.close()
