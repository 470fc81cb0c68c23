"""What each partition may have sent while the real-time channel was down, and how to ask for it."""

from dataclasses import dataclass, field

from protocols.blotter.model import Blotter, Status
from protocols.blotter.rules import Request, Requests, Rules
from protocols.errors import CertdeskError
from protocols.message import Message

PARTITIONS = (1, 2, 3, 4)
_RECENT = 100


@dataclass
class Missed:
    latest: dict[int, int] = field(default_factory=dict)
    """The last number that each partition gave on the real-time channel."""
    owed: dict[int, int] = field(default_factory=dict)
    """From where to ask. The numbers have gaps anyway, so only a whole download settles one."""
    asked: int = 0

    @staticmethod
    def of(blotter: Blotter) -> "Missed":
        return blotter.remembered(Missed, Missed)

    def on_real_time(self, blotter: Blotter, message: Message) -> None:
        if number := message.number("ApplSeqNum"):
            self.latest[message.number("ApplID")] = number
        elif message.name == "Logon":
            # An order with no answer may be in a partition that has said nothing yet.
            recent = (*blotter.orders[-_RECENT:], *blotter.quotes[-_RECENT:])
            unanswered = any(row.status is Status.SENT for row in recent)
            first_heard = dict.fromkeys(PARTITIONS if unanswered else (), 1)
            self.owed, self.asked = first_heard | self.latest | self.owed, 0

    def on_recovery(self, rules: Rules, message: Message) -> None:
        if message.name == "MissedMessageRequest":
            self.asked = message.number("ApplID")
        elif rules.dictionary.meaning(message, "DownloadStatus") == "Complete":
            self.owed.pop(self.asked, None)

    def requests(self, rules: Rules) -> Requests:
        def is_last(answer: Message) -> bool:
            refused = answer.name in ("MissedMessageRequestAck", "Reject") and rules.refusal(answer)
            return answer.name == "MissedMessageReport" or bool(refused)

        for partition, first in sorted(self.owed.items()):
            while True:
                fields = {"ApplID": partition, "LastMsgSeqNum": first}
                answers = yield Request("MissedMessageRequest", fields, is_last, "lse.recovery")
                if (reason := rules.refusal(answers[-1])) and partition in self.latest:
                    raise CertdeskError(reason)
                reached = max(answer.number("ApplSeqNum") for answer in answers)
                if (
                    rules.dictionary.meaning(answers[-1], "DownloadStatus") != "MessageLimit"
                    or reached <= first
                ):
                    break
                first = reached
