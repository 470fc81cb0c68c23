"""QuickFIX's Session, driven without its sockets or threads. The only module that imports it.

QuickFIX decides sequence numbers, gaps, resends, resets and the logon and logout exchange. It sees
only envelopes: a body travels through it as one opaque field. That keeps groups in their order and
keeps bytes that are not UTF-8 out of its way. Its timers are off, because they read the wall clock.

It is slow to load, so that is put off until a session first sends or receives.
"""

import itertools
import re
from collections.abc import Callable, Mapping
from datetime import UTC, datetime
from functools import cache, cached_property
from typing import Any

from protocols.fix.codec import SOH, FixCodec, wrap
from protocols.message import Message

_BODY_TAG = 39_999  # our body, as hex, after the time it was first sent
_ADMIN_TYPES = frozenset("012345A")
_NOT_BUSINESS = _ADMIN_TYPES | {""}
_NUMBER_LIMIT = 2**31
_SENT_WHILE_LOGGED_OFF = frozenset("A524")
_SESSION_TAGS = {
    "TestReqID": 112,
    "BeginSeqNo": 7,
    "EndSeqNo": 16,
    "GapFillFlag": 123,
    "NewSeqNo": 36,
    "ResetSeqNumFlag": 141,
    "RefSeqNum": 45,
    "RefTagID": 371,
    "RefMsgType": 372,
    "SessionRejectReason": 373,
    "Text": 58,
}
_SESSION_NAMES = {str(tag): name for name, tag in _SESSION_TAGS.items()}
_NOT_PLAIN = re.compile("[^ -~]")
_ANY_TIME = "20000101-00:00:00"
_serial = itertools.count(1)


def sending_time(now: float) -> str:
    return datetime.fromtimestamp(now, UTC).strftime("%Y%m%d-%H:%M:%S.%f")[:-3]


class _Callbacks:
    """An exception that escapes a callback ends the process, so each is kept and raised afterwards."""

    def __init__(self) -> None:
        super().__init__()
        self.sent: list[str] = []
        self.delivered: list[int] = []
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

    def fromApp(self, message: Any, _session: object) -> None:
        try:
            self.delivered.append(int(message.getHeader().getField(34)))
        except Exception as error:
            self.error = error

    def onLogout(self, _session: object) -> None:
        self.disconnected = True

    def _ignore(self, *_: object) -> None: ...

    onCreate = onLogon = fromAdmin = _ignore


@cache
def _quickfix() -> Any:
    import quickfix

    return quickfix


@cache
def _application() -> type[_Callbacks]:
    return type("Application", (_Callbacks, _quickfix().Application), {})


@cache
def _store_factory() -> Any:
    """Never freed: a session calls it as it is destroyed, and the collector frees in any order."""
    factory = _quickfix().MemoryStoreFactory()
    factory.thisown = False
    return factory


class Engine:
    """Either end of a FIX session. Each call returns the bytes to send."""

    def __init__(self, codec: FixCodec, sender: str, target: str, *, initiator: bool) -> None:
        self.codec = codec
        self.header: dict[str, Any] = {"SenderCompID": sender, "TargetCompID": target}
        """Fields for every message sent."""
        self.adjust: Callable[[str, dict[str, Any]], None] = lambda name, fields: None
        """Called with each session message that QuickFIX makes, to add or change fields."""
        self.delivered: list[Message] = []
        """Application messages that are now in sequence. The caller empties it."""
        self._waiting: dict[int, Message] = {}
        self._highest = 0
        self._routine: tuple[object, ...] = ()
        """The number, sender and target of a message that QuickFIX would do nothing with but count."""
        self._untold_out: int | None = 1
        self._untold_in: int | None = 1
        """The next numbers, while QuickFIX has yet to be told them."""
        # Live sessions with the same ids unregister each other, so QuickFIX knows ours by an alias.
        self._alias = f"~{next(_serial)}"
        self._ids, self._initiator = (self._aliased(sender), self._aliased(target)), initiator
        self._callbacks = _Callbacks()
        self._owner: Any = None

    @cached_property
    def _created(self) -> Any:
        quickfix, initiator = _quickfix(), self._initiator
        self._callbacks = _application()()
        session_id = quickfix.SessionID(self.codec.begin_string, *self._ids)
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
        if self._untold_out is not None:
            session.setNextSenderMsgSeqNum(self._untold_out)
        if self._untold_in is not None:
            session.setNextTargetMsgSeqNum(self._untold_in)
        self._untold_out = self._untold_in = None
        return session

    def _aliased(self, comp_id: str) -> str:
        return _NOT_PLAIN.sub("?", comp_id) + self._alias

    @property
    def logged_on(self) -> bool:
        return self._owner is not None and bool(self._session.isLoggedOn())

    @property
    def ended(self) -> bool:
        """QuickFIX wants the connection closed."""
        return self._callbacks.disconnected

    @property
    def next_out(self) -> int:
        return int(self._session.getExpectedSenderNum()) if self._untold_out is None else self._untold_out

    @next_out.setter
    def next_out(self, number: int) -> None:
        self._untold_out = number

    @property
    def next_in(self) -> int:
        return int(self._session.getExpectedTargetNum()) if self._untold_in is None else self._untold_in

    @next_in.setter
    def next_in(self, number: int) -> None:
        self._untold_in = number
        self._routine = ()

    def disconnect(self) -> None:
        """Forget the connection, keep the numbers, and be ready for the next logon."""
        if self._owner is None:
            return
        self._session.disconnect()
        self._session.logon()
        self._callbacks.disconnected = False
        self._waiting.clear()
        self._highest, self._routine = 0, ()

    def logon(self, now: float, *, reset: bool) -> list[bytes]:
        if reset:
            self.next_out = self.next_in = 1
        session = self._session  # first, because creating it replaces the callbacks
        self._callbacks.reset_at_logon = reset
        session.next(_quickfix().UtcTimeStamp.now())
        return self._collect(now)

    def logout(self, now: float) -> list[bytes]:
        self._routine = ()
        self._session.logout()
        self._session.next(_quickfix().UtcTimeStamp.now())
        return self._collect(now)

    def send(self, name: str, fields: Mapping[str, Any], now: float) -> list[bytes]:
        envelope = _quickfix().Message()
        envelope.getHeader().setField(35, self.codec.dictionary.message(name).type)
        envelope.setField(_BODY_TAG, f"{sending_time(now)} {self._body(name, fields).hex()}")
        self._session.send(envelope)
        return self._collect(now)

    def compose(self, name: str, fields: Mapping[str, Any], number: int, now: float) -> bytes:
        """A message with the given sequence number, which QuickFIX does not learn of."""
        kind = self.codec.dictionary.message(name).type
        return self._framed(kind, str(number), self._body(name, fields), now, None)

    def count_if_routine(self, message: Message) -> bool:
        """Take a business message that is next in sequence, which needs no more than counting."""
        fields = message.fields
        seen = fields.get("MsgSeqNum"), fields.get("SenderCompID"), fields.get("TargetCompID")
        if seen != self._routine or message.type in _NOT_BUSINESS or "PossDupFlag" in fields:
            return False
        self._untold_in = following = int(str(seen[0])) + 1
        self._routine = (str(following), seen[1], seen[2]) if following + 1 < _NUMBER_LIMIT else ()
        return True

    def receive(self, message: Message, now: float) -> list[bytes]:
        """A message that QuickFIX cannot make sense of is ignored, as a garbled one must be."""
        if self.count_if_routine(message):
            self.delivered.append(message)
            return []
        number = message.number("MsgSeqNum")
        if not 0 < number < _NUMBER_LIMIT:
            return []
        fields, business = message.fields, message.type not in _ADMIN_TYPES
        ids = fields.get("SenderCompID"), fields.get("TargetCompID")
        if business and number >= self.next_in:
            self._waiting[number] = message
        try:
            self._session.next(self._envelope(message, number), _quickfix().UtcTimeStamp.now())
        except (_quickfix().FIXException, RuntimeError):
            self._waiting.pop(number, None)
        delivered = self._callbacks.delivered
        self.delivered += [self._waiting.pop(done) for done in delivered if done in self._waiting]
        # Once QuickFIX has accepted a business message with no gap open, the next like it needs no parsing.
        self._highest = max(self._highest, number)
        settled = delivered == [number] == [self._highest] and number + 1 < _NUMBER_LIMIT
        self._routine = (str(number + 1), *ids) if settled else ()
        delivered.clear()
        return self._collect(now)

    def _envelope(self, message: Message, number: int) -> str:
        fields = message.fields
        pairs = [
            f"35={_NOT_PLAIN.sub('?', message.type)}",
            f"34={number}",
            f"49={self._aliased(str(fields.get('SenderCompID')))}",
            f"56={self._aliased(str(fields.get('TargetCompID')))}",
            f"52={_ANY_TIME}",
        ]
        if fields.get("PossDupFlag") == "Y":
            pairs += ["43=Y", f"122={_ANY_TIME}"]
        if message.type in _ADMIN_TYPES:
            present = ((tag, message.text(name)) for name, tag in _SESSION_TAGS.items())
            pairs += [f"{tag}={_NOT_PLAIN.sub('?', value)}" for tag, value in present if value]
        if message.type == "A":
            pairs += ["98=0", "108=86400", "1137=9"]
        return wrap(self.codec.begin_string, f"{SOH.join(pairs)}{SOH}".encode()).decode()

    def _body(self, name: str, fields: Mapping[str, Any]) -> bytes:
        own = {**self.header, **fields, "MsgSeqNum": None, "SendingTime": None, "OrigSendingTime": None}
        return self.codec.encode_body(name, own)

    def _framed(self, kind: str, number: str, body: bytes, now: float, first_sent: str | None) -> bytes:
        resent = f"43=Y{SOH}122={first_sent}{SOH}" if first_sent else ""
        start = f"35={kind}{SOH}34={number}{SOH}52={sending_time(now)}{SOH}{resent}"
        return wrap(self.codec.begin_string, start.encode() + body)

    def _collect(self, now: float) -> list[bytes]:
        callbacks = self._callbacks
        if callbacks.error:
            error, callbacks.error = callbacks.error, None
            raise error
        if not callbacks.sent:
            return []
        made = [dict(pair.split("=", 1) for pair in text.split(SOH)[:-1]) for text in callbacks.sent]
        callbacks.sent.clear()
        # During a resend, QuickFIX reports a message before the gap fill that precedes it on the wire.
        made.sort(key=lambda tags: int(tags["34"]))
        sendable = self.logged_on or self.ended
        return [self._unpack(tags, now) for tags in made if sendable or tags["35"] in _SENT_WHILE_LOGGED_OFF]

    def _unpack(self, tags: dict[str, str], now: float) -> bytes:
        first_sent, _, parcel = tags.get(str(_BODY_TAG), sending_time(now)).partition(" ")
        if parcel:
            body = bytes.fromhex(parcel)
        else:
            name = self.codec.dictionary.message(tags["35"]).name
            fields: dict[str, Any] = {_SESSION_NAMES[tag]: tags[tag] for tag in tags if tag in _SESSION_NAMES}
            self.adjust(name, fields)
            body = self._body(name, fields)
        return self._framed(tags["35"], tags["34"], body, now, first_sent if tags.get("43") == "Y" else None)
