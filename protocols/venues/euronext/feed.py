"""The public feed: packets of several messages, numbered so that a loss shows."""

from pathlib import Path

from protocols.binary.codec import BinaryCodec
from protocols.binary.framer import BinaryFramer
from protocols.codec import Cut, Framer, unreadable
from protocols.dialect import Protocol
from protocols.message import Message
from protocols.session import Notice, Session
from protocols.venues.euronext.feed_rules import FeedRules

PACKET = "Packet"
_COMPRESSED = 16


class FeedCodec(BinaryCodec):
    def framer(self) -> Framer:
        return _PacketFramer(self)

    def cut(self, buffer: bytes, start: int) -> Cut | None:
        """A frame is a whole packet."""
        header = self.layouts[PACKET]
        if len(buffer) - start < header.length:
            return None
        length = self.decode(buffer[start : start + header.length], PACKET).number("PacketLength")
        if length < header.length:
            return Cut(start + header.length, f"a packet of {length} bytes is impossible", readable=False)
        return Cut(start + length) if len(buffer) - start >= length else None

    def unpack(self, packet: bytes) -> list[Message]:
        at = self.layouts[PACKET].length
        messages = [self.decode(packet[:at], PACKET)]
        if messages[0].number("DeliveryFlag") & _COMPRESSED and packet[at:]:
            return [*messages, unreadable(packet[at:], "the packet is compressed, which is not supported")]
        while at < len(packet):
            cut = super().cut(packet, at)
            if cut is None or not cut.readable:
                return [*messages, unreadable(packet[at:], "a message's size does not fit its packet")]
            messages.append(self.decode(packet[at : cut.end]))
            at = cut.end
        if (told := messages[0].number("NumberMsgEntries")) != len(messages) - 1:
            messages[0].problem = f"it announces {told} messages and holds {len(messages) - 1}"
        return messages


class _PacketFramer(BinaryFramer):
    codec: FeedCodec

    def read(self, frame: bytes, cut: Cut) -> list[Message]:
        return self.codec.unpack(frame) if cut.readable else super().read(frame, cut)


class FeedSession(Session):
    """There is no logon and nothing to send. Lost packets are reported, not recovered."""

    takes_password = False

    def opened(self, now: float) -> None:
        super().opened(now)
        self._latest: dict[int, int] = {}

    def handle(self, message: Message, now: float) -> None:
        super().handle(message, now)
        if message.name == PACKET and not message.number("DeliveryFlag"):
            stream, number = message.number("ServiceID"), message.number("PacketSeqNum")
            last_due = number - 1 if message.number("NumberMsgEntries") else number
            if (seen := self._latest.get(stream, last_due)) < last_due:
                lost = f"packet {last_due}" if seen + 1 == last_due else f"packets {seen + 1} to {last_due}"
                self.outputs.append(
                    Notice(f"The feed lost {lost}. Retry a case that misses a public message.")
                )
            self._latest[stream] = number


PROTOCOL = Protocol(
    dictionary=Path(__file__).with_name("feed.yaml"), codec=FeedCodec, session=FeedSession, rules=FeedRules
)
