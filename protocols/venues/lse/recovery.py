"""The recovery channel of LSE's native gateway: the same messages, on a connection that closes when idle."""

from dataclasses import replace

from protocols.message import Message
from protocols.session import Notice
from protocols.venues.lse import native

IDLE_SECONDS = 3 * native.HEARTBEAT_SECONDS


class RecoverySession(native.NativeSession):
    def accepted(self, reply: Message, now: float) -> None:
        password = self.password
        super().accepted(reply, now)
        self.password = password  # this channel ignores a new one

    def handle(self, message: Message, now: float) -> None:
        super().handle(message, now)
        if self.dialect.dictionary.meaning(message, "DownloadStatus") == "MessageLimit":
            self.outputs.append(Notice("The download stopped at its limit. Ask again from the last message."))


PROTOCOL = replace(
    native.PROTOCOL, session=RecoverySession, reconnect=replace(native.PROTOCOL.reconnect, after_drop=False)
)
