"""The failover's figures, and that its checks on the blotter can fail."""

from dataclasses import replace

import pytest

from protocols.venues.smartpool.session import DirectSession
from simulator.venues.smartpool.entry import Request
from simulator.venues.smartpool.session import SessionGateway
from tests.support.runs import failures, rehearsal
from tests.support.virtual import virtual

CASES = ("H01.1", "H01.2", "H01.3")


async def fail_over(*, resend=True):
    async with rehearsal("smartpool", lambda data: data["gateways"]["trading"].update(resend=resend)) as desk:
        results = [await desk.run_case(case) for case in CASES]
        figures = {
            name: text for one in results for step in one.steps for name, text in step.recorded.items()
        }
        return failures(results), figures, desk.recorder.blotter


@pytest.mark.parametrize(
    ("resend", "resent", "rejected", "given_up", "killed"), [(True, 5, 2, 0, 6), (False, 0, 0, 3, 3)]
)
@virtual
async def test_the_steps_show_what_was_lost_and_repeated(resend, resent, rejected, given_up, killed):
    failed, figures, blotter = await fail_over(resend=resend)
    wanted = {"Orders sent": 10, "The venue had": 5, "Repeats dropped": 4, "Gap": 5, "Resent": resent}
    wanted |= {"Rejected as duplicates": rejected, "Given up": given_up, "TotalAffectedOrders": killed}
    assert failed == {}
    assert {name: int(figures[name]) for name in wanted} == wanted
    assert (len(blotter.orders), len(blotter.trades), sum(o.filled for o in blotter.orders)) == (11, 5, 5000)


@virtual
async def test_the_staff_may_take_as_long_as_the_stream_lasts(monkeypatch):
    arm = SessionGateway.arm
    monkeypatch.setattr(SessionGateway, "arm", lambda gateway, due: arm(gateway, replace(due, sound=20)))
    async with rehearsal("smartpool", lambda data: data["values"].update(stream_rate="0.1")) as desk:
        assert failures([await desk.run_case("H01.1")]) == {}


@virtual
async def test_a_fill_repeated_under_a_new_trade_id_fails(monkeypatch):
    def repeat(gateway, user, count):
        fills = [fields for name, fields in gateway._recent[user] if name == "OrderFill"]
        gateway.send(user, "OrderFill", {**fills[-1], "UTPEXID": 1})

    monkeypatch.setattr(SessionGateway, "repeat", repeat)
    failed, _, _ = await fail_over()
    assert "2000 filled of 1000" in failed["H01.2"]


@virtual
async def test_a_venue_that_accepts_a_resent_order_twice_fails(monkeypatch):
    monkeypatch.setattr(Request, "claim_id", lambda request: None)
    failed, _, _ = await fail_over()
    assert list(failed) == ["H01.3"] and "twice" in failed["H01.3"]


@pytest.mark.parametrize(("policy", "words"), [(True, "not resent"), (False, "against the profile's policy")])
@virtual
async def test_a_client_that_breaks_its_policy_fails(monkeypatch, policy, words):
    accepted = DirectSession.accepted

    def contrary(session, reply, now):
        session.settings = session.settings.model_copy(update={"resend": not policy})
        accepted(session, reply, now)

    monkeypatch.setattr(DirectSession, "accepted", contrary)
    failed, _, _ = await fail_over(resend=policy)
    assert words in failed["H01.3"]
