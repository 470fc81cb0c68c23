import pytest

from simulator.exchange import start_exchange
from tests.support.meff_firm import CLIENT_DATA, BinaryMember, Clock, FixMember


@pytest.fixture
def clock():
    return Clock()


@pytest.fixture
async def meff(clock):
    """Both gateways on one market. The staff act for trader 351, who is on FIX."""
    exchange = await start_exchange("meff.fix", clock)
    yield exchange
    await exchange.close()


@pytest.fixture
async def fix(meff):
    member = FixMember(meff)
    await member.logon()
    yield member
    member.connection.drop()


@pytest.fixture
async def binary(meff):
    member = BinaryMember(meff, "binary")
    await member.logon()
    await member.request("ClientDataParameters", ClientDataID=1, **CLIENT_DATA)
    yield member
    member.connection.drop()
