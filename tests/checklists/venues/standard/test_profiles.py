"""The standard checklists on the least that a profile can give."""

import re

from checklists.catalog import load_checklist
from checklists.preflight.readiness import gaps
from checklists.profile.model import profile_from
from tests.support.fixcore_venue import SPECS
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


@virtual
async def test_an_amendment_leaves_out_what_the_dictionary_lists_for_new_orders_only(tmp_path):
    whole = (SPECS / "FIX44.xml").read_text("utf-8")
    start = re.search(r"<message name=.OrderCancelReplaceRequest", whole).start()
    narrow = whole[:start] + re.sub(r"<field name=.TimeInForce.[^>]*>", "", whole[start:], count=1)
    (tmp_path / "venue.xml").write_text(narrow, "utf-8")
    async with rehearsal(load_checklist("fix44", [tmp_path / "venue.xml"])) as desk:
        result = await desk.run_case("AMD-01")
        sent = [e.message for e in desk.recorder.journal.events() if e.message and e.direction == "out"]
    assert result.verdict == "passed", result.reason
    assert [message.type for message in sent if "TimeInForce" in message.fields] == ["D"]


@virtual
async def test_a_resent_order_that_is_refused_as_a_duplicate_stays_live(tmp_path):
    whole = (SPECS / "FIX44.xml").read_text("utf-8")
    narrow, count = re.subn(r"<value enum=.I. description=.ORDER_STATUS.[^>]*>", "", whole)
    (tmp_path / "venue.xml").write_text(narrow, "utf-8")
    async with rehearsal(load_checklist("fix44", [tmp_path / "venue.xml"])) as desk:
        result = await desk.run_case("REJ-07")
        last = [e.message for e in desk.recorder.journal.events() if e.message][-1]
    assert (count, result.verdict, last.text("ExecType")) == (1, "passed", "8"), result.reason
