"""LSE with its three FIX gateways."""

from simulator.context import Context
from simulator.exchange import Exchange
from simulator.venues.lse.fix_drop_copy import DropCopyGateway
from simulator.venues.lse.fix_post_trade import PostTradeGateway
from simulator.venues.lse.fix_trading import TradingGateway
from simulator.venues.lse.market import LseMarket
from simulator.venues.lse.reference import FIRM, VALUES, member_user


def build(context: Context) -> Exchange:
    market = LseMarket(context)
    gateways = [
        TradingGateway("trading", market, [member_user(FIRM, cancel_on_disconnect=True)]),
        PostTradeGateway("post_trade", market, [member_user(f"{FIRM}PT")]),
        DropCopyGateway("drop_copy", market, [member_user(f"{FIRM}DC")]),
    ]
    return Exchange(market, gateways, VALUES)
