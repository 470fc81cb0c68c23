"""The venue as a provider meets it: its instruments, two FIX gateways and the feed."""

from decimal import Decimal

from simulator.context import Context
from simulator.exchange import Exchange
from simulator.model import Instrument, User
from simulator.venues.euronext.feed_gateway import FeedGateway
from simulator.venues.euronext.fix_gateways import MAX_INSTRUMENTS, DropCopyGateway, TradingGateway
from simulator.venues.euronext.market import WarrantsMarket
from simulator.venues.euronext.model import Product, Warrant

_LISTED = (
    ("main", Product.LEVERAGE, "0.76", "L1"),
    ("second", Product.LEVERAGE, "2.50", "L2"),
    ("vanilla", Product.VANILLA, "1.20", "V1"),
    ("investment", Product.INVESTMENT, "101.50", "I1"),
    *[("", Product.VANILLA, "1.00", "V2")] * (MAX_INSTRUMENTS - 4),  # enough to fill one bulk quote
)


def build(context: Context) -> Exchange:
    provider = User("PROVIDER1", firm="00001234")
    warrants = []
    for index, (name, product, reference, group) in enumerate(_LISTED, 1001):
        details = {"symbol_index": index, "product": product.value}
        instrument = Instrument(
            name, f"SIMW{index:08}", Decimal(reference), Decimal("0.01"), details, house_size=0
        )
        warrants.append(Warrant(instrument, provider, product, index, group))
    # The pace shortens this less than other waits, because a person has to answer within it.
    answer_seconds = round(min(max(50 * context.pace, 2), 5))
    market = WarrantsMarket(context, warrants, answer_seconds)
    gateways = [
        TradingGateway("trading", market, [provider]),
        FeedGateway("feed", market),
        DropCopyGateway("drop_copy", market, [User("PROVIDER1DC", firm=provider.firm)]),
    ]
    return Exchange(market, gateways, values={"answer_seconds": answer_seconds})
