"""Whether every message from the venue has come. Only then must its totals match the fills that we have."""

from dataclasses import dataclass

from protocols.role_view import RoleView


@dataclass(slots=True)
class Continuity:
    """Of one gateway."""

    last_break: int = 0
    """The last event before which messages may have been missed."""
    expected: int = 0
    """The venue's next sequence number, where the protocol numbers every message."""
    logon: int = 0
    """The number of a logon that came ahead of what is yet to be resent."""

    def connection_changed(self, event: int) -> None:
        if not self.expected:  # otherwise the numbers will tell
            self.last_break = event

    def numbered(self, event: int, number: int, view: RoleView) -> None:
        expected = self.expected or number
        if number == expected and view.role != "sequence_reset":
            self.expected = number + 1
        elif view.role == "logon" and number > expected:
            self.logon = number
        else:
            after_logon = (self.logon, number) == (expected, expected + 1)
            gap_fill = number == expected and view.text("gap_fill") == "yes"
            if not (after_logon or gap_fill):
                self.last_break = event
            self.expected = view.number("new_seq_no") or number + 1
