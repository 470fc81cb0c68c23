"""What the LSE cases accept and refuse beyond the simulator's usual answers."""

import pytest

from simulator.model import Side
from simulator.venues.lse.post_trade import PostTrade
from tests.support.runs import rehearsal
from tests.support.virtual import virtual


def sent(desk, result, name):
    events = desk.recorder.journal.of_attempt(result.attempt)
    return [e for e in events if e.message and (e.direction, e.message.name) == ("out", name)]


@virtual
async def test_no_second_request_goes_when_one_cancels_the_cross(monkeypatch):
    cancel = PostTrade.cancel
    monkeypatch.setattr(PostTrade, "cancel", lambda self, trade, sides: cancel(self, trade, list(Side)))
    async with rehearsal("lse-fix") as desk:
        result = await desk.run_case("MIT-124")
        assert (result.verdict, len(sent(desk, result, "TradeCaptureReport"))) == ("passed", 1)


@pytest.mark.parametrize(
    ("checklist", "gateways"), [("lse-fix", ["post_trade", "drop_copy"]), ("lse-native", ["post_trade"])]
)
@virtual
async def test_the_password_is_changed_on_each_gateway_that_the_profile_names(checklist, gateways):
    async with rehearsal(checklist, lambda data: data["values"].update(more_passwords=gateways)) as desk:
        result = await desk.run_case("MIT-500")
        assert result.verdict == "passed", result.reason
        changes = [e.gateway for e in sent(desk, result, "Logon") if e.message.get("NewPassword")]
    assert list(dict.fromkeys(changes)) == ["trading", *gateways]
