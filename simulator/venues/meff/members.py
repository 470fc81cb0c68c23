"""Members, their traders, and the MiFID II record that goes with each order."""

from dataclasses import dataclass

from simulator.model import Order, RefusedError, User

MEMBER = "T900"
MEMBER_CODE_LENGTH = 4
OTHER_MEMBERS = ("T901", "T902")
TRADER = "351"
COLLEAGUE = "352"
"""The trader for whom only the staff act."""
NEIGHBOUR = "353"
"""The trader on the other protocol's gateway."""
TAIC = "REHEARSAL-0001"
MARKET_CODE = "M3"


def new_trader(code: str, *, privileged: bool = False) -> User:
    """A trader of a member that makes markets and offers no direct electronic access."""
    profile = {"privileged": privileged, "liquidity_provider": True, "dea": False}
    return User(MEMBER + code, "rehearse1", firm=MEMBER, details=profile)


def trader_code(user: User) -> str:
    return user.name.removeprefix(user.firm)


@dataclass(frozen=True)
class Record:
    """Coded values are the meanings that both dictionaries use. A short code of 0 is none."""

    account: str = ""
    capacity: str = ""
    client: int = 0
    decision_maker: int = 0
    executor: int = 0
    dea: bool = False
    liquidity_provision: bool = False
    self_match_id: int = 0
    self_match_yields: str = "Incoming"
    persistent: bool = True

    def check(self, user: User) -> None:
        faults = {
            "The capacity is missing": not self.capacity,
            "The executor's short code is missing": not self.executor,
            "An order for a client needs the client's short code": self.capacity == "Agent"
            and not self.client,
            "An order on own account needs the decision maker's short code": (
                self.capacity == "Principal" and not self.decision_maker
            ),
            f"{user.firm} does not provide direct electronic access": self.dea
            and not user.details.get("dea"),
            f"{user.firm} is not a liquidity provider": (
                self.liquidity_provision and not user.details.get("liquidity_provider")
            ),
        }
        for text, found in faults.items():
            if found:
                raise RefusedError("RecordKeeping", text)


STAFF_RECORD = Record(capacity="Principal", decision_maker=1, executor=1)
"""For orders that reach the market through no gateway."""


def record_of(order: Order) -> Record:
    record: Record = order.details.get("record", STAFF_RECORD)
    return record
