"""What FIX adds to the blotter's rules: how a repeat is known, and where a resent message belongs."""

from collections.abc import Hashable
from functools import lru_cache

from protocols.blotter.quotes import QuoteRules
from protocols.dictionary.dictionary import Dictionary
from protocols.message import Message
from protocols.role_view import NO_ID, RoleView

_SEQUENCE_BITS = 24


@lru_cache(maxsize=16)
def _second(sent: str) -> int:
    digits = sent[2:8] + sent[9:].replace(":", "")
    return int(digits) if digits.isdecimal() else 0


class FixRules(QuoteRules):
    amendment_is_whole = True

    def __init__(self, dictionary: Dictionary) -> None:
        super().__init__(dictionary)
        self.roles.last_wins = dictionary.encoding.get("session", {}).get("repeated_tags") == "last_wins"

    def duplicate_key(self, message: Message) -> Hashable | None:
        view = self.roles.read(message)
        fields = view.fields
        if view.role == "execution_report" and fields.get("exec_id", "") not in NO_ID:
            # A venue that starts again may use its ids again, for the firm's new orders.
            ids = f"{fields.get('order_id')}\x01{fields.get('cl_ord_id')}"
            return f"{fields['exec_id']}\x01{fields['exec_type']}\x01{ids}"
        if self.dictionary.role(message) or "sending_time" not in fields:
            return None
        first_sent = fields.get("orig_sending_time", fields["sending_time"])
        return f"{message.type}\x01{fields.get('msg_seq_num')}\x01{first_sent}"

    def place(self, view: RoleView) -> tuple[bool, int]:
        fields = view.fields
        sent = fields.get("orig_sending_time") or fields.get("sending_time", "")
        # The time tells apart equal numbers, after a reset.
        number = (_second(sent[:17]) << _SEQUENCE_BITS) + view.number("msg_seq_num") % (1 << _SEQUENCE_BITS)
        return fields.get("poss_dup") == "yes", number
