"""What each partition may have sent while the real-time channel was down, and how to ask for it."""

from dataclasses import dataclass, field

from protocols.blotter.model import Blotter, Status
from protocols.blotter.rules import Request, Requests, Rules
from protocols.errors import CertdeskError
from protocols.events import Event
from protocols.message import Message
from protocols.role_view import RoleView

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

    def on_real_time(self, blotter: Blotter, event: Event, view: RoleView) -> None:
        if number := view.number("appl_seq_num"):
            self.latest[view.number("appl_id")] = number
        elif view.role == "logon" and event.direction == "out":
            # An order with no answer may be in a partition that has said nothing yet.
            recent = (*blotter.orders[-_RECENT:], *blotter.quotes[-_RECENT:])
            unanswered = any(row.status is Status.SENT for row in recent)
            first_heard = dict.fromkeys(PARTITIONS if unanswered else (), 1)
            self.owed, self.asked = first_heard | self.latest | self.owed, 0

    def on_recovery(self, view: RoleView) -> None:
        if view.role == "lse.missed_request":
            self.asked = view.number("appl_id")
        elif view.text("lse.download_status") == "complete":
            self.owed.pop(self.asked, None)

    def requests(self, rules: Rules) -> Requests:
        roles = rules.roles

        def is_last(answer: Message) -> bool:
            refused = roles.of(answer) in ("lse.missed_ack", "session_reject") and rules.refusal(answer)
            return roles.of(answer) == "lse.missed_report" or bool(refused)

        for partition, first in sorted(self.owed.items()):
            while True:
                request = roles.write("lse.missed_request", {"appl_id": partition, "begin_seq_no": first})
                answers = yield Request(*request, is_last, "lse.recovery")
                if (reason := rules.refusal(answers[-1])) and partition in self.latest:
                    raise CertdeskError(reason)
                reached = max(roles.read(answer).number("appl_seq_num") for answer in answers)
                if roles.read(answers[-1]).text("lse.download_status") != "message_limit" or reached <= first:
                    break
                first = reached
