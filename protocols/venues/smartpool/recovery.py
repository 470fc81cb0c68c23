"""The account of one connection since its last logon: what the break before it lost, and what was mended."""

from dataclasses import dataclass, field

from protocols.blotter.model import Blotter, OrderRow, Status

LOST = "Never reached the venue"


@dataclass
class Recovery:
    last_sent: int = 0
    sent: dict[OrderRow, int] = field(default_factory=dict)
    """The orders of this connection, with their sequence numbers."""
    earlier: list[OrderRow] = field(default_factory=list)
    """The orders of the connection before."""
    gap: int = 0
    """How many of our messages the venue's logon did not count."""
    in_gap: list[OrderRow] = field(default_factory=list)
    """The unanswered orders among them."""
    resent: set[OrderRow] = field(default_factory=set)
    refused: int = 0
    """Resent orders that the venue rejected, as it does those that it had after all."""
    accepted_twice: list[OrderRow] = field(default_factory=list)
    duplicates_before: int = 0


def recovery_of(blotter: Blotter, gateway: str) -> Recovery:
    return blotter.remembered((Recovery, gateway), Recovery)


def start_recovery(blotter: Blotter, gateway: str, venue_received: int) -> None:
    """Orders in the gap count as lost, until a late acknowledgement or a resend says otherwise."""
    before = recovery_of(blotter, gateway)
    in_gap = [o for o, number in before.sent.items() if number > venue_received and o.unanswered]
    for order in in_gap:
        order.status, order.note = Status.REJECTED, LOST
    blotter.memory[Recovery, gateway] = Recovery(
        last_sent=before.last_sent,
        earlier=list(before.sent),
        gap=max(before.last_sent - venue_received, 0),
        in_gap=in_gap,
        duplicates_before=blotter.duplicates,
    )
