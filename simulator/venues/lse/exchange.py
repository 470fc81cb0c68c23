"""What only LSE's staff can do to a member's session."""

from simulator.actions import action
from simulator.exchange import Exchange
from simulator.venues.lse.reference import MUST_CHANGE_PASSWORD


class LseExchange(Exchange):
    @action("Make the user change its password at the next logon, as LSE does with one that it has issued.")
    def issue_password(self, gateway: str, password: str = "") -> None:
        user = self.gateway(gateway).user
        user.password = password or user.password
        user.details[MUST_CHANGE_PASSWORD] = True
