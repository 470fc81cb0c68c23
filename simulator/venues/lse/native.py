"""LSE with its native gateway, the recovery channel, and the FIX post-trade gateway."""

from simulator.context import Context
from simulator.exchange import Exchange
from simulator.venues.lse.exchange import LseExchange
from simulator.venues.lse.fix_post_trade import PostTradeGateway
from simulator.venues.lse.market import LseMarket
from simulator.venues.lse.native_trading import NativeTradingGateway
from simulator.venues.lse.recovery import RecoveryGateway
from simulator.venues.lse.reference import VALUES


def build(context: Context) -> Exchange:
    market = LseMarket(context)
    trading = NativeTradingGateway("trading", market, [market.member_user("NT", cancel_on_disconnect=True)])
    post_trade = PostTradeGateway("post_trade", market, [market.member_user("PT")])
    return LseExchange(market, [trading, RecoveryGateway("recovery", trading), post_trade], VALUES)
