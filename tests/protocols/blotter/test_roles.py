"""Order state goes by roles and wire values, never by a name."""

from dataclasses import fields

import pytest

from checklists.journal.store import Journal
from protocols.admission import ADMITTED
from protocols.blotter.model import Status
from protocols.dialect import load_dialect
from protocols.errors import BadInputError
from tests.support.blotting import Tape
from tests.support.renaming import renamed_dialect, renamed_event, renamed_message
from tests.support.runs import CHECKLISTS, whole_run

IN_THE_DICTIONARYS_WORDS = {"note", "_merged", "_unmerged", "history", "pending", "accepted"}


def state_after(dialects, events):
    tape = Tape(**dialects)
    for event in events:
        if event.duplicate:
            event.admission = ADMITTED  # to be found again
        tape.take(event)
    rows = [
        {
            each.name: getattr(row, each.name)
            for each in fields(row)
            if each.name not in IN_THE_DICTIONARYS_WORDS
        }
        for table in (tape.orders, tape.quotes, tape.trades)
        for row in table
    ]
    return rows, tape.books, tape.duplicates, [(each.kind, each.events) for each in tape.found]


@pytest.mark.parametrize("checklist", CHECKLISTS)
def test_the_blotters_are_the_same_with_every_message_field_and_code_renamed(checklist):
    with Journal.open(whole_run(checklist).path) as journal:
        dialects, events = journal.dialects, list(journal.events())
    renamed = {gateway: renamed_dialect(dialect) for gateway, dialect in dialects.items()}
    other = state_after(renamed, [renamed_event(event) for event in events])
    usual = state_after(dialects, events)
    assert other == usual
    assert usual[0] or usual[1]


def test_a_renamed_dictionary_finds_the_same_contradiction():
    dialect = load_dialect("lse.fix")
    tape = Tape(trading=dialect)
    sent = tape.put("out", "NewOrderSingle", {"ClOrdID": "A", "Side": "Buy", "OrderQty": 5})
    report = tape.put(
        "in", "ExecutionReport", {"ClOrdID": "A", "OrderID": "1", "ExecType": "New", "Side": "Sell"}
    )
    [(kind, events)] = state_after({"trading": renamed_dialect(dialect)}, map(renamed_event, (sent, report)))[
        3
    ]
    assert (kind, events) == ("Wrong terms", (1, 2))
    assert "Side" not in renamed_message(report.message).fields


def filled_under(override, **report):
    tape = Tape(trading=load_dialect("smartpool.fix", {"mine.yaml": override}))
    tape.put("out", "NewOrderSingle", {"ClOrdID": "A", "Side": "Buy", "OrderQty": 5})
    fill = {"ClOrdID": "A", "OrderID": "1", "ExecID": "1", "ExecType": "2", "LastQty": 5, "OrdStatus": "2"}
    tape.put("in", "ExecutionReport", fill | report)
    return tape.orders[0].status, tape.orders[0].filled, tape.orders[0].side


@pytest.mark.parametrize(
    "override",
    [
        {"fields": {"OrdStatus": {"codes": {"2": "FILLED"}}}},
        {"fields": {"LastQty": {"tag": "9032"}}},
        {"fields": {"Side": {"codes": {"B": "Buy"}, "only": ["B"]}}},
        {"messages": {"ExecutionReport": {"type": "U8"}}},
    ],
)
def test_what_an_override_renames_or_renumbers_keeps_its_role(override):
    assert filled_under(override) == (Status.FILLED, 5, "Buy")


def test_an_override_gives_a_code_its_role():
    override = {"roles": {"codes": {"ord_status": {"Z": "done_for_day"}}}}
    assert filled_under(override, OrdStatus="Z")[0] is Status.DONE_FOR_DAY


@pytest.mark.parametrize(
    ("roles", "words"),
    [
        ({"fields": {"MIC": "symbl"}}, "symbl is not a known role. Did you mean symbol?"),
        ({"fields": {"MICC": "symbol"}}, "MICC is not a known field. Did you mean MIC?"),
        ({"messages": {"D": "new_ordr"}}, "Did you mean new_order?"),
        ({"codes": {"side": {"B": "by"}}}, "Did you mean buy?"),
        ({"may_change": {"mine": {"fields": ["prise"]}}}, "Did you mean price?"),
    ],
)
def test_a_misspelt_role_is_named(roles, words):
    with pytest.raises(BadInputError) as error:
        load_dialect("smartpool.fix", {"mine.yaml": {"roles": roles}})
    assert "mine.yaml" in str(error.value) and words in str(error.value)


@pytest.mark.parametrize("name", ["OrderCancelReplaceRequest", "Amend"])
def test_a_code_has_fixs_name_and_its_earlier_one_still_serves(name):
    field = load_dialect("lse.fix").dictionary.field("CxlRejResponseTo")
    assert (field.wire_value(name), field.meaning("2")) == ("2", "OrderCancelReplaceRequest")
