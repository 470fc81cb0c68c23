"""MEFF with FIX as the `trading` gateway, and the binary server beside it on the same books."""

from simulator.context import Context
from simulator.exchange import Exchange
from simulator.venues.meff.binary_gateway import MeffBinaryGateway
from simulator.venues.meff.fix_gateway import MeffFixGateway
from simulator.venues.meff.members import NEIGHBOUR, TRADER
from simulator.venues.meff.negotiation import Negotiations
from simulator.venues.meff.supervision import NegotiatingSupervision, open_market


def build(context: Context) -> Exchange:
    market = open_market(context)
    deals = Negotiations(market)
    trading = MeffFixGateway("trading", market, [market.traders[TRADER]], deals)
    binary = MeffBinaryGateway("binary", market, [market.traders[NEIGHBOUR]])
    return NegotiatingSupervision(market, [trading, binary], deals)
