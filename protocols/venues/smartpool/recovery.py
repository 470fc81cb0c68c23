"""The account of one connection since its last logon: what the break before it lost, and what was mended."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from protocols.blotter.model import Blotter, OrderRow, Status

LOST = "Never reached the venue"


@dataclass
class Ledger:
    """What the rules keep. An order is given by its place in the blotter."""

    last_sent: int = 0
    sent: dict[int, int] = field(default_factory=dict)
    """The orders of this connection, with their sequence numbers."""
    earlier: list[int] = field(default_factory=list)
    gap: int = 0
    in_gap: list[int] = field(default_factory=list)
    resent: set[int] = field(default_factory=set)
    refused: int = 0
    accepted_twice: list[int] = field(default_factory=list)
    duplicates_before: int = 0


class Recovery:
    """The same account as a case reads it, with the orders' rows."""

    def __init__(self, blotter: Blotter, ledger: Ledger) -> None:
        self._orders, self._ledger = blotter.orders, ledger
        self.last_sent, self.duplicates_before = ledger.last_sent, ledger.duplicates_before
        self.gap = ledger.gap
        """How many of our messages the venue's logon did not count."""
        self.in_gap = self._rows(ledger.in_gap)
        """The unanswered orders among them."""
        self.resent = set(self._rows(ledger.resent))
        self.refused = ledger.refused
        """Resent orders that the venue rejected, as it does those that it had after all."""
        self.accepted_twice = self._rows(ledger.accepted_twice)

    @property
    def earlier(self) -> list[OrderRow]:
        """The orders of the connection before."""
        return self._rows(self._ledger.earlier)

    def _rows(self, places: Iterable[int]) -> list[OrderRow]:
        return [self._orders[place] for place in places]


def ledger_of(blotter: Blotter, gateway: str) -> Ledger:
    return blotter.remembered((Ledger, gateway), Ledger)


def recovery_of(blotter: Blotter, gateway: str) -> Recovery:
    return Recovery(blotter, ledger_of(blotter, gateway))


def start_recovery(blotter: Blotter, gateway: str, venue_received: int) -> None:
    """Orders in the gap count as lost, until a late acknowledgement or a resend says otherwise."""
    before = ledger_of(blotter, gateway)
    uncounted = (blotter.orders[place] for place, number in before.sent.items() if number > venue_received)
    in_gap = [order for order in uncounted if order.unanswered]
    for order in in_gap:
        order.status, order.note = Status.REJECTED, LOST
    blotter.memory[Ledger, gateway] = Ledger(
        last_sent=before.last_sent,
        earlier=list(before.sent),
        gap=max(before.last_sent - venue_received, 0),
        in_gap=[order.place for order in in_gap],
        duplicates_before=blotter.duplicates,
    )
