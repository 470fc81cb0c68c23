import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from checklists.script.cells import ANY_VALUE, messages_in
from protocols.dialect import load_dialect

FIX44 = load_dialect("standard.fix44").dictionary


def read(cell, sender):
    found = messages_in(cell, FIX44, sender)
    return [(each.message.type, {name: "/".join(values) for name, values in each.pairs}) for each in found]


@pytest.mark.parametrize(
    "cell",
    [
        "35=D|54=1|38=1000",
        "35=D\x0154=1\x0138=1000\x01",
        "35=D^A54=1^A38=1000",
        "35=D^54=1^38=1000^",
        "35=D 54=1 38=1,000",
        "MsgType=D\nside = 1\nORDERQTY=1000",
        "Send a New Order - Single with Side(54)=1 (Buy) and 38 (OrderQty) = 1000.",
        "Tag 54=1, Tag 38=1000",
        "MsgType=NewOrderSingle; 54='1'; 38=1000 shares",
    ],
)
def test_one_order_in_many_hands(cell):
    assert read(cell, "firm") == [("D", {"Side": "1", "OrderQty": "1000"})]


@pytest.mark.parametrize(
    ("cell", "messages"),
    [
        ("OrdStatus=Partially filled", [("8", {"OrdStatus": "PartiallyFilled"})]),
        ("39=1 or 2", [("8", {"OrdStatus": "1/2"})]),
        ("39=0, then 39=2", [("8", {"OrdStatus": "0"}), ("8", {"OrdStatus": "2"})]),
        ("35=8 150=A 35=9 102=1", [("8", {"ExecType": "A"}), ("9", {"CxlRejReason": "1"})]),
        ("35=8, 37=<assigned by Acme>, 58=Too late", [("8", {"OrderID": ANY_VALUE, "Text": "Too late"})]),
    ],
)
def test_replies(cell, messages):
    assert read(cell, "venue") == messages


@pytest.mark.parametrize(
    ("cell", "sender"),
    [
        ("Send an order.", "firm"),
        ("Cancel the order with 54=1", "firm"),
        ("35=D, Colour=Red", "firm"),
        ("The exchange sends 35=8", "firm"),
        ("No 35=8 is sent.", "venue"),
        ("If the book is empty, 39=4", "venue"),
        ("Reject the order, 58=Bad", "venue"),
    ],
)
def test_what_is_uncertain_stays_prose(cell, sender):
    assert read(cell, sender) == []


@settings(max_examples=100, deadline=None)
@given(st.lists(st.sampled_from(["35", "39", "58", "=", "D", "8", " ", "or", "/", "(", ")", "|", "'", "<"])))
def test_no_cell_breaks_the_reader(parts):
    assert all(each.message.sender != "firm" for each in messages_in("".join(parts), FIX44, "venue"))
