"""The standard checklists on the least that a profile can give."""

from checklists.catalog import load_checklist
from checklists.preflight.readiness import gaps
from checklists.profile.model import profile_from
from tests.support.runs import rehearsal
from tests.support.virtual import virtual


def test_one_address_and_one_instrument_serve_every_case():
    checklist = load_checklist("fix44")
    gateway = {"addresses": ["127.0.0.1:9878"], "sender_comp_id": "FIRM", "target_comp_id": "VENUE"}
    instrument = {"id": "ACME", "reference": "25.5", "tick": "0.01"}
    data = {"checklist": "fix44", "gateways": {"trading": gateway}, "instruments": {"main": instrument}}
    assert gaps(checklist, profile_from(data, checklist), checklist.cases) == {}


@virtual
async def test_a_failover_with_one_address_logs_on_there_again():
    async with rehearsal("fix44", lambda data: data["gateways"]["trading"]["addresses"].pop()) as desk:
        result = await desk.run_case("REC-05")
    assert result.verdict == "passed", result.reason
    assert "Log on at the same address." in [step.text for step in result.steps if step.status == "passed"]
