"""An override file changes what a venue's order entry sends and demands, with no Python."""

import pytest

from protocols.dialect import load_dialect
from protocols.errors import BadInputError
from simulator.exchange import start_exchange
from tests.support.lse_firm import Firm, column


def with_fields(message, *more, without=""):
    members = load_dialect("lse.fix").dictionary.messages[message].fields
    names = [member.name + "!" * member.required for member in members if member.name != without]
    return {message: {"fields": [*names, *more]}}


@pytest.fixture
async def trader_with():
    opened = []

    async def make(override, **options):
        exchange = await start_exchange("lse.fix", overrides={"trading": {"mine.yaml": override}}, **options)
        opened.append((exchange, Firm(exchange.profile()["gateways"]["trading"])))
        await opened[-1][1].logon()
        return opened[-1][1]

    yield make
    for exchange, firm in opened:
        firm.connection.drop()
        await exchange.close()


DESK = {"Desk": {"tag": "9002"}}


async def test_a_field_that_a_report_must_have_is_sent(trader_with):
    fields = {**DESK, "Tier": {"tag": "9003", "codes": {"G": "Gold"}}}
    trader = await trader_with(
        {"fields": fields, "messages": with_fields("ExecutionReport", "Desk!", "Tier!")}
    )
    assert column(await trader.order(), "9002", "9003") == [("NONE", "G")]


async def test_a_field_that_an_order_must_have_is_demanded_and_echoed_where_listed(trader_with):
    messages = with_fields("NewOrderSingle", "Desk!") | with_fields("ExecutionReport", "Desk")
    trader = await trader_with({"fields": DESK, "messages": messages})
    assert column(await trader.order(), "name", "RefTagID") == [("Reject", "9002")]
    assert column(await trader.order(**{"9002": "D7"}), "ExecType", "9002") == [("New", "D7")]


async def test_a_field_that_is_taken_out_is_no_longer_sent(trader_with):
    trader = await trader_with({"messages": with_fields("ExecutionReport", without="MDEntryID")})
    assert column(await trader.order(), "ExecType", "MDEntryID") == [("New", None)]


async def test_the_lively_mode_never_leaves_out_a_required_field(trader_with):
    messages = with_fields("ExecutionReport", "Price!", without="Price")
    trader = await trader_with({"messages": messages}, lively=True, seed=4)
    reports = [report for _ in range(6) for report in await trader.order(price="90")]
    assert set(column(reports, "Price")) == {"90"}
    assert None in column(reports, "DisplayQty")


async def test_the_rules_take_constants_and_conditions(trader_with):
    rules = {
        "adds": {"ExecutionReport": {"Account": "HOUSE"}},
        "requires": [{"one_of": "Account", "when": {"Side": "Sell"}}],
    }
    trader = await trader_with({"encoding": {"order_entry": rules}})
    assert column(await trader.order(), "Account", "GroupID") == [("HOUSE", "0")]
    assert column(await trader.order("Sell", price="102"), "name", "RefTagID") == [("Reject", "1")]


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ({"optional": ["Prise"]}, "Prise is not a field.*Price"),
        ({"ads": {}}, "ads"),
        ({"adds": {"8": {}}}, "8 is not a message"),
        ({"adds_to_fills": {"Price": "high"}}, "Price must be a number"),
    ],
)
async def test_a_mistake_in_the_rules_is_named(trader_with, rules, words):
    with pytest.raises(BadInputError, match=words):
        await trader_with({"encoding": {"order_entry": rules}})
