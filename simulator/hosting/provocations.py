"""Staff actions in which the venue misbehaves, to see how the firm's application copes.

`MarketOps` has the rest of them: losing messages, going silent, dropping the connection and throttling.
"""

from collections.abc import Callable, Mapping
from datetime import UTC, datetime
from typing import Annotated, Any

from pydantic import Field

from protocols.errors import BadInputError
from protocols.fix.codec import SOH, FixCodec
from simulator.actions import action
from simulator.connection import Connection
from simulator.gateway import Gateway, Outgoing
from simulator.hosting.manual_replies import ManualReplies
from simulator.market import Market
from simulator.market_events import Change, OrderReport

Count = Annotated[int, Field(gt=0, le=1_000_000)]

_RESEND_REQUEST = "2"
_CHECKSUM = f"{SOH}10=".encode()


class Provocations(ManualReplies):
    def __init__(
        self, market: Market, gateways: Mapping[str, Gateway], gateway: Callable[[str], Gateway]
    ) -> None:
        super().__init__(market, gateway)
        self._usual_throttles = {one: one.per_second for one in gateways.values()}
        self._last_fills: dict[Gateway, Outgoing] = {}
        market.listeners.append(self._note_fill)  # after the gateways, which have then sent it

    def _note_fill(self, report: object) -> None:
        if isinstance(report, OrderReport) and report.change is Change.TRADE:
            for gateway in self._usual_throttles:
                if report.order.owner is gateway.user and (sent := gateway.latest(gateway.user)):
                    self._last_fills[gateway] = sent

    def _connection(self, gateway: str) -> Connection:
        found = self._gateway(gateway)
        if found.user not in found.online:
            raise BadInputError(f"{gateway} is not logged on.")
        return found.online[found.user]

    def _fix_codec(self, gateway: str) -> FixCodec:
        codec = self._gateway(gateway).dialect.codec
        if not isinstance(codec, FixCodec):
            raise BadInputError(f"That needs a FIX session, and {gateway} does not have one.")
        return codec

    @action("Skip some of the venue's sequence numbers, and send a heartbeat that shows the gap.")
    def skip_numbers(self, gateway: str, count: Count = 3) -> None:
        self._fix_codec(gateway)
        connection = self._connection(gateway)
        found = connection.gateway
        found.set_sequence(None, found.sequence()["next_in"] + count)
        found.send_role(connection, "heartbeat")

    @action("Ask the firm to send its last messages again.")
    def ask_resend(self, gateway: str, count: Count = 3) -> None:
        codec, connection = self._fix_codec(gateway), self._connection(gateway)
        last = connection.gateway.sequence()["next_out"] - 1
        # Before FIX 4.2, "all that follow" is not written 0.
        end = 999_999 if codec.begin_string in ("FIX.4.0", "FIX.4.1") else 0
        fields = {"BeginSeqNo": max(1, last - count + 1), "EndSeqNo": end}
        connection.gateway.reply(connection, codec.dictionary.message(_RESEND_REQUEST).name, fields)

    @action("Send a test request, which may be garbled.")
    def test_request(self, gateway: str, id: str = "", garbled: bool = False) -> None:
        connection = self._connection(gateway)
        found = connection.gateway
        if found.dictionary.with_role("test_request", "venue") is None:
            raise BadInputError(f"{found.dictionary.title} has no test request.")
        numbered = isinstance(found.dialect.codec, FixCodec)
        fields = {"TestReqID": id or f"TEST{next(self._market.numbers)}"} if numbered else {}
        if garbled:
            self.garble_next(gateway)
        found.send_role(connection, "test_request", fields)

    @action("Send the last fill again as a new message; in FIX, with PossResend and the same ExecID.")
    def repeat_fill(self, gateway: str) -> None:
        found = self._gateway(gateway)
        if found not in self._last_fills:
            raise BadInputError(f"No fill has been sent on {gateway} yet.")
        name, fields = self._last_fills[found]
        marks = {"PossResend": "Y"} if isinstance(found.dialect.codec, FixCodec) else {}
        found.send(found.user, name, {**fields, **marks})

    @action("Send the last business message again under its own sequence number, with PossDupFlag.")
    def send_duplicate(self, gateway: str) -> None:
        codec, connection = self._fix_codec(gateway), self._connection(gateway)
        found = connection.gateway
        if not found.last_sent.get(found.user):
            raise BadInputError(f"No business message has been sent on {gateway} yet.")
        message = codec.decode(found.last_sent[found.user])
        now = datetime.fromtimestamp(found.context.clock(), UTC)
        header = {"PossDupFlag": "Y", "OrigSendingTime": message.get("SendingTime"), "SendingTime": now}
        fields: dict[str, Any] = {**message.fields, **header}
        connection.write(codec.encode(message.name, fields))

    @action("Garble the next message: a wrong checksum in FIX, a wrong first byte otherwise.")
    def garble_next(self, gateway: str) -> None:
        found = self._gateway(gateway)
        found.garble = _wrong_checksum if isinstance(found.dialect.codec, FixCodec) else _wrong_first_byte

    @action("Refuse the next logon, as if the user were suspended.")
    def refuse_logon(self, gateway: str, count: Count = 1) -> None:
        self._gateway(gateway).logons_to_refuse = count

    @action("Let the next logon set the incoming sequence number, for a firm that has lost its count.")
    def take_any_number(self, gateway: str) -> None:
        self._gateway(gateway).takes_any_number = True

    @action("Log the firm out.")
    def log_out(self, gateway: str, text: str = "Logged out by market operations") -> None:
        connection = self._connection(gateway)
        connection.gateway.log_out(connection, text)

    @action("End every provocation on a gateway, and answer what is held.")
    def calm(self, gateway: str) -> None:
        found = self._gateway(gateway)
        found.garble, found.to_lose, found.logons_to_refuse = None, 0, 0
        found.takes_any_number = False
        found.per_second = self._usual_throttles[found]
        if found.silent:
            found.go_silent(0)
        self.hold_requests(gateway, hold=False)


def _wrong_checksum(data: bytes) -> bytes:
    start = data.rfind(_CHECKSUM) + len(_CHECKSUM)
    digits = data[start : start + 3]
    return (
        b"%b%03d%b" % (data[:start], (int(digits) + 1) % 256, data[start + 3 :]) if digits.isdigit() else data
    )


def _wrong_first_byte(data: bytes) -> bytes:
    return bytes([data[0] ^ 0xFF]) + data[1:]
