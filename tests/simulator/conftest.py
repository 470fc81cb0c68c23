import pytest

from simulator.exchange import start_exchange
from tests.support.lse_firm import Firm


@pytest.fixture
async def lse():
    exchange = await start_exchange("lse.fix", pace=0.001)
    yield exchange
    await exchange.close()


@pytest.fixture
async def lse_firm(lse):
    """Makes a session for a gateway, not yet logged on."""
    made = []

    def make(gateway="trading", **settings):
        made.append(Firm(lse.profile()["gateways"][gateway], **settings))
        return made[-1]

    yield make
    for firm in made:
        firm.connection.drop()


@pytest.fixture
async def trader(lse_firm):
    firm = lse_firm()
    await firm.logon()
    return firm
