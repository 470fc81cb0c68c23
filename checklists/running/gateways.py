"""A profile's gateways: logging on with the right password and numbers, and guarding what is sent."""

import asyncio
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

from checklists.model import Checklist
from checklists.profile import Profile
from checklists.recording import Recording
from checklists.running.passwords import Passwords
from checklists.running.sequences import SequenceStore, session_key
from checklists.running.staff import Staff
from protocols.errors import BadInputError, CertdeskError, LineError, StorageError
from protocols.events import LINE, NOTICE, REPLACED, Event
from protocols.link import Link
from protocols.message import Message, to_decimal, to_text, walk
from protocols.session import State

CLOSING_SECONDS = 0.5
RESET_FIELD = "ResetSeqNumFlag"


class UnconfirmedVenueError(CertdeskError):
    """An order was about to go to a real venue that nobody has confirmed to be a test environment."""


class Gateways:
    def __init__(
        self, checklist: Checklist, profile: Profile, recording: Recording, sequences: SequenceStore | None
    ) -> None:
        self._profile, self._recording, self._sequences = profile, recording, sequences
        self._trades = bool(checklist.cancel)
        self.passwords = Passwords(checklist, profile, lasting=sequences is not None)
        self.test_environment = profile.rehearsal
        """Set once the tester has confirmed that orders reach no live market."""
        self.storage_failure = ""
        """Why something was last not sent or not heard. It stays, though a smaller write may yet succeed."""
        self.links = {
            name: Link(
                name,
                recording.journal.dialects[name],
                settings,
                self._watched(recording.record),
                recording.clock,
                profile.pace,
            )
            for name, settings in profile.gateways.items()
        }
        self._keys = {
            name: session_key(name, link.dialect.name, link.settings.user, profile.place(name))
            for name, link in self.links.items()
        }
        self._logons: dict[str, tuple[str, str]] = {}
        """The password used and the one offered, for each logon that awaits its answer."""
        self.advice: dict[str, str] = {}
        """What to do about the password, after a gateway's last refused logon."""
        self._held: dict[str, str] = {}
        self._connecting = {name: asyncio.Lock() for name in self.links}
        self._reconnecting: dict[str, asyncio.Task[None]] = {}
        recording.listeners.append(self._on_events)

    def _watched(self, store: Callable[[Any], None]) -> Callable[[Any], None]:
        def watched(data: Any) -> None:
            try:
                store(data)
            except StorageError as error:
                self.storage_failure = str(error)
                raise

        return watched

    async def restore(self, staff: Staff | None) -> None:
        """Take up the stored sequence numbers. With none, a simulator that was used before tells its own."""
        if self._sequences is None:
            return
        for name, link in self.links.items():
            key = self._keys[name]
            snapshot = self._sequences.load(key)
            if snapshot is None and staff:
                with suppress(CertdeskError):  # the logon will say what is wrong
                    snapshot = await staff.act("sequence", {"gateway": name})
            link.session.restore(snapshot or {})
            link.save = self._watched(partial(self._sequences.save, key))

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
        link = self.link(gateway)
        self.stop_reconnecting(gateway)
        await self._recording.caught_up()
        async with self._connecting[gateway]:  # two at once would leave a line open that nobody holds
            await self._logon(link, fields or {}, self.addresses(gateway, address))

    async def _logon(self, link: Link, fields: Mapping[str, Any], addresses: list[str] | None) -> None:
        gateway, session = link.name, link.session
        password = await self.passwords.current(gateway) if session.needs_password else ""
        offered = str(fields.get(session.new_password_field) or "")
        if link.state is not State.CONNECTED:
            link.drop(REPLACED)
        try:
            self._claim(link)
            if offered:
                if link.state is State.DOWN:
                    await link.connect(addresses)  # a change that cannot be sent leaves no doubt
                self.passwords.offered(gateway, offered)
            session.password = password
            own = (name for name in fields if name != session.new_password_field)
            if password and not any(link.dialect.dictionary.field(name).secret for name in own):
                self._logons[gateway] = password, offered
            await link.logon(fields, addresses)
        finally:
            self._release(link)

    def _claim(self, link: Link) -> None:
        """Another process, such as `certdesk check`, may have used the session since this one did."""
        if self._sequences:
            self._sequences.claim(self._keys[link.name], link.name)
            if snapshot := self._sequences.load(self._keys[link.name]):
                link.session.restore(snapshot)

    def _release(self, link: Link) -> None:
        if self._sequences and link.state is State.DOWN:
            self._sequences.release(self._keys[link.name])

    def numbers(self, gateway: str) -> str:
        """The sequence numbers in words, or nothing if the protocol has none."""
        numbers = zip(("out", "in"), self.link(gateway).session.sequence() or (), strict=False)
        return ", ".join(f"next {side} {number}" for side, number in numbers if number)

    def set_sequence(self, gateway: str, next_out: int | None, next_in: int | None) -> None:
        link = self.link(gateway)
        try:
            self._claim(link)
            link.set_sequence(next_out, next_in)
        finally:
            self._release(link)

    def resets_at_logon(self, gateway: str) -> bool:
        """Whether a logon can ask the venue to start its numbers again too."""
        return RESET_FIELD in self.link(gateway).dialect.dictionary.fields

    async def reset_sequence(self, gateway: str) -> None:
        """Log out and start again from 1. Where a logon can ask the venue to do likewise, send it."""
        link = self.link(gateway)
        self.stop_reconnecting(gateway)
        link.logout()
        await link.settled()
        if self.resets_at_logon(gateway):
            await self.logon(gateway, {RESET_FIELD: "Y"})
            await link.settled()
            if not link.up:
                raise LineError(link.last_reason)
        else:
            self.set_sequence(
                gateway, *(1 if number else None for number in link.session.sequence() or (1, 1))
            )

    def preview(self, gateway: str, name: str, fields: Mapping[str, Any]) -> Message:
        """The message as it would go out now, secrets masked. A field that does not fit raises here."""
        link = self.link(gateway)
        codec = link.dialect.codec
        return codec.masked(codec.decode(link.session.preview(name, fields, self._recording.clock())))

    def check(self, gateway: str, name: str, fields: Mapping[str, Any]) -> None:
        """Raise if the message may not be sent."""
        self.check_message(gateway, self.preview(gateway, name, fields))

    def check_message(self, gateway: str, message: Message) -> None:
        dialect = self.link(gateway).dialect
        size, limits = dialect.rules.order_size(message), self._profile.limits
        # Accepting a trade or pressing a kill switch has no size, and must not reach a live market either.
        acts = size or (self._trades and not dialect.dictionary.role(message))
        if acts and not self.test_environment:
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
        link = self.link(gateway)
        if link.up and (offered := fields.get(link.session.new_password_field)):
            self.passwords.offered(gateway, str(offered))
        link.send(name, fields)

    def _on_events(self, events: list[Event]) -> None:
        link, last = self.links.get(events[0].gateway), events[-1]
        if link is None:
            return
        soon = asyncio.get_running_loop().call_soon
        if last.kind == LINE and last.data["state"] == "up":
            self._logons.pop(link.name, None)
            self._hold(link)
        elif last.kind == LINE and last.data["state"] == "closed":
            self._release(link)
            if (logon := self._logons.pop(link.name, None)) and link.session.refusal:
                answered = last.data["by"] == "venue" and last.data["orderly"]
                self.advice[link.name] = self.passwords.refused(link.name, *logon, answered=answered)
                soon(self._notice, link.name, self.advice[link.name])
        elif link.up and link.session.needs_password and last.direction == "in":
            # A session takes a changed password only after the message that grants it is recorded.
            soon(self._follow_password, link, last)

    def _hold(self, link: Link) -> None:
        self._held[link.name] = link.session.password
        self.passwords.accepted(link.name, link.session.password)

    def _follow_password(self, link: Link, event: Event) -> None:
        if link.up and link.session.password != self._held.get(link.name):
            self._hold(link)
        elif (
            self.passwords.in_doubt(link.name) and event.message and link.dialect.rules.refusal(event.message)
        ):
            self.passwords.try_first(link.name, link.session.password)

    def _notice(self, gateway: str, text: str) -> None:
        if text and self._on_events in self._recording.listeners:
            with suppress(CertdeskError):
                self._recording.add(NOTICE, gateway, text=text)

    def reconnect(self, gateway: str, *, at_once: bool = False) -> None:
        """Log on again in the background, by the venue's policy. A refused logon is not repeated."""
        self.stop_reconnecting(gateway)
        self._reconnecting[gateway] = asyncio.create_task(self._reconnect(self.links[gateway], at_once))

    async def _reconnect(self, link: Link, at_once: bool) -> None:
        await asyncio.sleep(
            0 if at_once else link.dialect.protocol.reconnect.seconds_apart * self._profile.pace
        )
        try:
            if link.session.needs_password:
                await self.passwords.current(link.name, patient=True)
            if link.state is State.DOWN:
                self._recording.add(NOTICE, link.name, text="The line was lost. Connecting again.")
                await self.logon(link.name)
        except CertdeskError as error:
            self._notice(link.name, f"Gave up. {error}")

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
        await self.passwords.close()
