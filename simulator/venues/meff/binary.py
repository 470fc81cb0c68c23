"""MEFF with the binary server as the `trading` gateway, and FIX beside it on the same books."""

from simulator.context import Context
from simulator.exchange import Exchange
from simulator.venues.meff.binary_gateway import MeffBinaryGateway
from simulator.venues.meff.fix_gateway import MeffFixGateway
from simulator.venues.meff.members import NEIGHBOUR, TRADER
from simulator.venues.meff.negotiation import Negotiations
from simulator.venues.meff.supervision import Supervision, open_market


def build(context: Context) -> Exchange:
    market = open_market(context)
    trading = MeffBinaryGateway("trading", market, [market.traders[TRADER]])
    fix = MeffFixGateway("fix", market, [market.traders[NEIGHBOUR]], Negotiations(market))
    return Supervision(market, [trading, fix])
