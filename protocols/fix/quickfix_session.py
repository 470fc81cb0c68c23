"""QuickFIX's Session, driven without its sockets or threads. The only module that imports it.

QuickFIX runs the logon and logout exchange, numbers and stores what we send, answers test requests and finds
the messages for a resend. It is shown only the session messages that `protocols.fix.inbound` has admitted,
in sequence. A body travels through it as one opaque field, which keeps groups in their order and keeps bytes
that are not UTF-8 out of its way. Its timers are off, because they read the wall clock.

It is slow to load, so that is put off until a session first sends or receives.
"""

import itertools
import re
import signal
import threading
from collections.abc import Mapping
from functools import cache, cached_property
from typing import Any, NamedTuple

from protocols.errors import LineError
from protocols.fix.codec import SOH, wrap
from protocols.fix.tags import LOGON, RESEND_REQUEST
from protocols.fix.timestamps import write_timestamp

_BODY_TAG = "39999"  # our body, as hex, after the time it was first sent
_NOT_PLAIN = re.compile("[^ -~]")
_serial = itertools.count(1)


class Outgoing(NamedTuple):
    """A message that QuickFIX has numbered."""

    type: str
    number: int
    body: bytes | None
    """None for a session message that QuickFIX made itself."""
    first_sent: str
    resets: bool
    """Whether it is a Logon with ResetSeqNumFlag."""


class _Callbacks:
    """An exception that escapes a callback ends the process, so each is kept and raised afterwards."""

    def __init__(self) -> None:
        super().__init__()
        self.sent: list[str] = []
        self.reset_at_logon = False
        self.disconnected = False
        self.error: Exception | None = None

    def toAdmin(self, message: Any, _session: object) -> None:
        try:
            if self.reset_at_logon:
                self.reset_at_logon = False
                message.setField(141, "Y")
            self.sent.append(message.toString())
        except Exception as error:
            self.error = error

    toApp = toAdmin

    def onLogout(self, _session: object) -> None:
        self.disconnected = True

    def _ignore(self, *_: object) -> None: ...

    onCreate = onLogon = fromAdmin = fromApp = _ignore


@cache
def require_quickfix() -> Any:
    on_interrupt = signal.getsignal(signal.SIGINT)
    try:
        import quickfix
    except (ImportError, OSError) as error:
        cause = str(error).partition("\n")[0]
        raise LineError(
            f"FIX sessions need QuickFIX, which cannot be loaded ({cause}). Binary protocols work without it."
        ) from None
    # Loading it puts Ctrl+C back to the system's default, which kills the process without a logout.
    if on_interrupt is not None and threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGINT, on_interrupt)
    return quickfix


@cache
def _application() -> type[_Callbacks]:
    return type("Application", (_Callbacks, require_quickfix().Application), {})


@cache
def _store_factory() -> Any:
    """Never freed: a session calls it as it is destroyed, and the collector frees in any order."""
    factory = require_quickfix().MemoryStoreFactory()
    factory.thisown = False
    return factory


class QuickFixSession:
    """Either end. Each call returns the messages that QuickFIX would write."""

    def __init__(self, begin_string: str, *, initiator: bool) -> None:
        self._begin_string, self._initiator = begin_string, initiator
        # Live sessions with the same ids unregister each other, so QuickFIX knows each by an alias.
        self._alias = f"S{next(_serial)}"
        self._pending_next_out: int | None = 1
        """The next number, while QuickFIX has yet to be told it."""
        self._current: set[int] = set()
        """The numbers sent under the present count. QuickFIX's store may also hold an earlier count's."""
        self._callbacks = _Callbacks()
        self._owner: Any = None

    @cached_property
    def _created(self) -> Any:
        quickfix, initiator = require_quickfix(), self._initiator
        self._callbacks = _application()()
        session_id = quickfix.SessionID(self._begin_string, self._alias, "PEER")
        options = quickfix.Dictionary()
        for key, value in {
            "ConnectionType": "initiator" if initiator else "acceptor",
            "DefaultApplVerID": "9",
            "HeartBtInt": "86400",
            "NonStopSession": "Y",
            "UseDataDictionary": "N",
            "CheckLatency": "N",
            "SocketConnectHost": "127.0.0.1",
            "SocketConnectPort": "1",
            "SocketAcceptPort": "1",
        }.items():
            options.setString(key, value)
        settings = quickfix.SessionSettings()
        settings.set(session_id, options)
        # The owner exists for the Session that it creates, and is never started.
        owner_type = quickfix.SocketInitiator if initiator else quickfix.SocketAcceptor
        self._owner = owner_type(self._callbacks, _store_factory(), settings)
        self._kept_alive = (settings, session_id)
        return self._owner.getSession(session_id)

    @property
    def _session(self) -> Any:
        session = self._created
        if self._pending_next_out is not None:
            session.setNextSenderMsgSeqNum(self._pending_next_out)
            self._pending_next_out = None
        return session

    @property
    def logged_on(self) -> bool:
        return self._owner is not None and bool(self._session.isLoggedOn())

    @property
    def ended(self) -> bool:
        """The logout exchange is complete."""
        return self._callbacks.disconnected

    @property
    def next_out(self) -> int:
        pending = self._pending_next_out
        return int(self._session.getExpectedSenderNum()) if pending is None else pending

    @next_out.setter
    def next_out(self, number: int) -> None:
        if number < self.next_out:
            self._current = {each for each in self._current if each < number}
        self._pending_next_out = number

    def disconnect(self) -> None:
        """Forget the connection, keep the numbers, and be ready for the next logon."""
        if self._owner is not None:
            self._session.disconnect()
            self._session.logon()
            self._callbacks.disconnected = False

    def logon(self, *, reset: bool) -> list[Outgoing]:
        session = self._session  # first, because creating it replaces the callbacks
        self._callbacks.reset_at_logon = reset
        session.next(require_quickfix().UtcTimeStamp.now())
        return self._collect()

    def logout(self) -> list[Outgoing]:
        self._session.logout()
        self._session.next(require_quickfix().UtcTimeStamp.now())
        return self._collect()

    def send(self, msg_type: str, body: bytes, sending_time: str, *, reset: bool = False) -> list[Outgoing]:
        session, envelope = self._session, require_quickfix().Message()
        envelope.getHeader().setField(35, msg_type)
        envelope.setField(int(_BODY_TAG), f"{sending_time} {body.hex()}")
        self._callbacks.reset_at_logon = reset
        session.send(envelope)
        made = self._collect()
        self._current.update(each.number for each in made)
        return made

    def show(self, msg_type: str, fields: Mapping[int, object], now: float) -> list[Outgoing]:
        """Give QuickFIX the next session message, with the fields that it acts on."""
        quickfix, session = require_quickfix(), self._session
        terms = {98: 0, 108: 86400, 1137: 9} if msg_type == LOGON else {}
        header = {35: msg_type, 34: 1, 49: "PEER", 56: self._alias, 52: write_timestamp(now, 0)}
        pairs = (
            f"{tag}={_NOT_PLAIN.sub('?', str(value))}{SOH}"
            for tag, value in {**header, **fields, **terms}.items()
        )
        session.setNextTargetMsgSeqNum(1)
        session.next(wrap(self._begin_string, "".join(pairs).encode()).decode(), quickfix.UtcTimeStamp.now())
        return self._collect()

    def stored(self, first: int, last: int, now: float) -> list[Outgoing]:
        """The business messages that were sent with these numbers."""
        # QuickFIX's store finds nothing unless it has the first number that is asked for.
        first = min((number for number in self._current if first <= number <= last), default=0)
        resent = self.show(RESEND_REQUEST, {7: first, 16: last}, now) if first and self.logged_on else []
        return [each for each in resent if each.body is not None and each.number in self._current]

    def _collect(self) -> list[Outgoing]:
        callbacks = self._callbacks
        if callbacks.error:
            error, callbacks.error = callbacks.error, None
            raise error
        made = []
        for text in callbacks.sent:
            tags = dict(pair.split("=", 1) for pair in text.split(SOH)[:-1])
            first_sent, has_body, body = tags.get(_BODY_TAG, "").partition(" ")
            own = bytes.fromhex(body) if has_body else None
            made.append(Outgoing(tags["35"], int(tags["34"]), own, first_sent, tags.get("141") == "Y"))
        callbacks.sent.clear()
        return made
