from decimal import Decimal

import pytest

from checklists.api.desk import open_desk, simulated
from checklists.catalog import load_checklist
from checklists.profile.model import profile_from
from protocols.errors import BadInputError
from simulator.exchange import build_exchange
from simulator.model import Order, OrderType, Reason, RefusedError, Side
from simulator.saved_orders import restore_orders, saved_order
from simulator.venues.burgundy.market import Peg
from simulator.venues.meff.members import STAFF_RECORD
from tests.support.runs import CHECKLISTS, failures
from tests.support.virtual import clock, virtual

VENUES = ["lse.fix", "lse.native", "meff.fix", "euronext.warrants", "smartpool.venue", "burgundy.emapi"]


@pytest.mark.parametrize("venue", VENUES)
async def test_a_profile_gives_the_instruments_and_values(venue):
    main = {"id": "777", "reference": "55.5", "tick": "0.5"}
    exchange = build_exchange(venue, profile={"instruments": {"main": main}, "values": {"desk": "7"}})
    instrument = exchange.market.instrument("777")
    assert (instrument.name, instrument.reference, instrument.tick) == ("main", 55.5, 0.5)
    assert exchange.values["desk"] == "7"


async def test_lse_knows_only_the_profiles_trader_group():
    exchange = build_exchange("lse.fix", profile={"values": {"trader_group": "OURS", "firm": "US"}})
    market, user = exchange.market, exchange.gateway("trading").user

    def order(group):
        return Order(
            user, market.find_instrument("main"), Side.BUY, 5, Decimal(99), details={"TraderGroup": group}
        )

    assert market.submit(order("OURS")).owner.firm == "US"
    with pytest.raises(RefusedError, match="Unknown trader group"):
        market.submit(order("FIRM1TG"))


async def test_a_bad_price_in_a_profile_is_named():
    with pytest.raises(BadInputError, match=r"instruments\.main\.tick must be a number above 0"):
        build_exchange("lse.fix", profile={"instruments": {"main": {"tick": "0"}}})


@pytest.mark.parametrize(
    ("venue", "details"),
    [
        ("lse.fix", {"NoPartyIDs": [{"PartyRole": "3"}], "Limit": Decimal("1.50")}),
        ("meff.fix", {"record": STAFF_RECORD}),
        ("burgundy.emapi", {"peg": Peg("BestBid", 0, Decimal(100))}),
    ],
)
async def test_open_orders_come_back_with_their_ids_fills_and_places(venue, details):
    old, new = build_exchange(venue), build_exchange(venue, seed=5)
    main, user = old.market.find_instrument("main"), old.gateway("trading").user
    terms = {"type": OrderType.PEGGED} if "peg" in details else {"price": main.reference}
    first, second = (
        old.market.submit(Order(user, main, Side.BUY, 10, client_id=name, details=details, **terms))
        for name in "AB"
    )
    old.market.trade_against(second, 4)
    old.market.amend(first, "A2", quantity=20)
    rows = [saved_order(old.market, order) for order in (first, second)]
    user = new.gateway("trading").user
    restore_orders(new.market, [user], rows)
    book = new.market.books[new.market.find_instrument("main")]
    back = [order for order in book.orders(Side.BUY) if order.owner is user]
    assert [(o.id, o.leaves, o.details) for o in back] == [(second.id, 6, details), (first.id, 20, details)]
    assert new.market.find_order(owner=user, client_id="A") is back[1]
    assert next(new.market.numbers) > first.number


async def test_a_forced_refusal_rejects_entries_and_cancels():
    exchange = build_exchange("lse.fix")
    market, user = exchange.market, exchange.gateway("trading").user
    terms = user, market.find_instrument("main"), Side.BUY, 5, Decimal(99)
    order = market.submit(Order(*terms))
    market.forced_refusal = RefusedError(Reason.OTHER, "By hand")
    for request in (lambda: market.submit(Order(*terms)), lambda: market.cancel(order)):
        with pytest.raises(RefusedError, match="By hand"):
            request()
    assert market.orders_of(user) == [order]


IDS = ("sender_comp_id", "target_comp_id", "username", "user_name", "user_id", "member", "taic", "password")


def renamed(text):
    return (
        text.replace("T900", "Z777").replace("FIRM", "ACME").replace("000001", "000007").replace("REH", "OUR")
    )


@pytest.mark.parametrize("name", CHECKLISTS)
@virtual
async def test_each_simulator_takes_its_ids_and_ports_from_a_profile(name):
    checklist = load_checklist(name)
    async with simulated(checklist, clock=clock) as data:
        wanted = data["gateways"]
    for table in wanted.values():
        table |= {key: renamed(table[key]) for key in IDS if key in table}
        table |= {"target_comp_id": "THEM"} if "target_comp_id" in table else {}
    settings = profile_from(data, checklist).gateways
    async with simulated(checklist, clock=clock, gateways=settings) as data:
        assert data["gateways"] == wanted
        async with open_desk(checklist, profile_from(data, checklist), attended=False, clock=clock) as desk:
            cases = [case for case in checklist.cases if not case.continues][::18]
            assert failures([await desk.run_case(case.id) for case in cases]) == {}
