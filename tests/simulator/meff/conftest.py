import pytest

from simulator.context import Context
from simulator.meff.binary import MeffBinaryGateway
from simulator.meff.fix import MeffFixGateway
from simulator.meff.members import new_trader
from simulator.meff.negotiation import Negotiations
from simulator.meff.supervision import NegotiatingSupervision, open_market
from tests.support.meff_firm import CLIENT_DATA, BinaryMember, Clock, FixMember


@pytest.fixture
def clock():
    return Clock()


@pytest.fixture
async def meff(clock):
    """Both gateways on one market. The staff act for trader 351, who is on FIX."""
    market = open_market(Context(clock))
    deals = Negotiations(market)
    fix_gateway = MeffFixGateway("trading", market, [new_trader("351")], deals)
    binary_gateway = MeffBinaryGateway("binary", market, [new_trader("353")])
    exchange = NegotiatingSupervision(market, [fix_gateway, binary_gateway], deals)
    await exchange.start()
    yield exchange
    await exchange.close()


@pytest.fixture
async def fix(meff):
    member = FixMember(meff)
    await member.logon()
    yield member
    member.link.drop()


@pytest.fixture
async def binary(meff):
    member = BinaryMember(meff, "binary")
    await member.logon()
    await member.request("ClientDataParameters", ClientDataID=1, **CLIENT_DATA)
    yield member
    member.link.drop()
