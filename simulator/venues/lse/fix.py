"""LSE with its three FIX gateways."""

from simulator.context import Context
from simulator.exchange import Exchange
from simulator.venues.lse.exchange import LseExchange
from simulator.venues.lse.fix_drop_copy import DropCopyGateway
from simulator.venues.lse.fix_post_trade import PostTradeGateway
from simulator.venues.lse.fix_trading import TradingGateway
from simulator.venues.lse.market import LseMarket
from simulator.venues.lse.reference import VALUES


def build(context: Context) -> Exchange:
    market = LseMarket(context)
    gateways = [
        TradingGateway("trading", market, [market.member_user(cancel_on_disconnect=True)]),
        PostTradeGateway("post_trade", market, [market.member_user("PT")]),
        DropCopyGateway("drop_copy", market, [market.member_user("DC")]),
    ]
    return LseExchange(market, gateways, VALUES)
