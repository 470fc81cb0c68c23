"""The message log, its filter, the detail pane and the blotters."""

import time

import pytest
from textual import events

from checklists.journal.recorder import Recorder
from checklists.journal.store import Journal
from checklists.records import CaseInfo, GatewayInfo, RunHeader
from protocols.admission import held, irregular, refused
from protocols.codec import Span, unreadable
from protocols.events import MESSAGE, Event
from tests.support.piloting import LARGE, SMALL, rehearsing, running
from tui.desk.checklist_screen import ChecklistScreen
from tui.widgets.detail import field_lines
from tui.widgets.event_text import describe
from tui.widgets.search import Search, parse_terms


@pytest.fixture
def recorder():
    gateways = dict.fromkeys(["trading", "drop_copy"], GatewayInfo(protocol="lse.fix"))
    cases = [CaseInfo(id="A", title="One")]
    header = RunHeader(checklist="x", title="X", started=0, rehearsal=True, gateways=gateways, cases=cases)
    with Journal.create(header) as journal:
        yield Recorder(journal, time.time)


def wire(recorder, name, direction="in", gateway="trading", **fields):
    codec = recorder.journal.dialects[gateway].codec
    return Event(MESSAGE, 1.0, gateway, direction, codec.decode(codec.encode(name, fields)))


def orders(recorder, numbers):
    sent = []
    for n in numbers:
        order = {"ClOrdID": f"C{n:05}", "Side": "Buy", "OrderQty": 10, "Price": "9.50"}
        answer = {"OrderID": f"O{n:05}", "ExecID": n, "ExecType": "New", "OrdStatus": "New", "LeavesQty": 10}
        sent += [wire(recorder, "NewOrderSingle", "out", **order)]
        sent += [wire(recorder, "ExecutionReport", **order, **answer)]
    recorder.record(sent)


def reading(recorder, size=LARGE):
    async def opener(stack):
        return lambda: ChecklistScreen(recorder)

    return running(opener, size)


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("", [1, 2, 3, 4, 5, 6]),
        ("c00001", [1, 2]),
        ("O00002", [4]),
        ("exectype=new", [2, 4]),
        ("150=F", [5]),
        ("ExecType=Trade gateway=trading", []),
        ("gateway=drop", [5]),
        ("direction=out Price=9.5", [1, 3]),
        ("-report -heartbeat", [1, 3]),
        ('Text="Odd lot"', [5]),
        ("MsgType=d", []),
        ("OrderID=", [2, 4]),
        ('( [/x "', []),
    ],
)
def test_filters(recorder, text, numbers):
    orders(recorder, [1, 2])
    trade = wire(recorder, "ExecutionReport", gateway="drop_copy", ExecType="Trade", Text="Odd lot")
    recorder.record([trade, wire(recorder, "Heartbeat")])
    journal = recorder.journal
    search = Search(journal, lambda event: describe(event, journal).plain, parse_terms(text))
    while not search.done:
        search.advance()
    assert list(search) == numbers


def test_a_search_gives_the_newest_first_and_keeps_order_while_the_run_grows(recorder):
    orders(recorder, range(100))
    search = Search(recorder.journal, lambda event: "", parse_terms("direction=in"))
    search.advance()
    assert search[len(search) - 1] == 200
    assert not search.done
    orders(recorder, range(100, 150))
    while not search.done:
        search.advance()
    assert list(search) == list(range(2, 301, 2))


async def test_the_log_follows_until_the_reader_moves_and_reads_only_what_is_in_view(recorder, monkeypatch):
    orders(recorder, range(1500))
    read, event = set(), recorder.journal.event
    monkeypatch.setattr(recorder.journal, "event", lambda number: read.add(number) or event(number))
    async with reading(recorder, SMALL) as user:
        await user.sees("O01499")
        await user.press("1", "up")
        orders(recorder, range(1500, 1600))
        await user.sees("paused, 200 below", "O01499")
        await user.press("home")
        await user.sees("C00000")
        await user.press("end")
        await user.sees("O01599")
        await user.no_longer_sees("paused")
    assert len(read) < 100


async def test_the_wheel_and_the_scrollbar_pause_following_and_the_end_resumes_it(recorder):
    orders(recorder, range(100))
    async with reading(recorder, SMALL) as user:
        await user.sees("O00099")
        log = user.screen.traffic.messages
        log.post_message(events.MouseScrollUp(log, 1, 1, 0, 0, 0, False, False, False))
        await user.sees("paused, 3 below")
        await user.pilot.click(log, offset=(log.size.width - 1, 0))
        await user.sees("C00000")
        await user.pilot.click(log, offset=(log.size.width - 1, log.size.height - 1))
        await user.no_longer_sees("paused")
        assert user.app.mouse_captured is None


async def test_filtering_and_hiding_heartbeats_by_key(recorder):
    orders(recorder, range(30))
    recorder.record([wire(recorder, "Heartbeat")])
    async with reading(recorder, SMALL) as user:
        await user.sees("← Heartbeat")
        await user.press("h")
        await user.no_longer_sees("← Heartbeat")
        await user.press("slash")
        await user.type("ClOrdID=C00003")
        await user.sees("2 found", "O00003")
        await user.press("enter", "escape")
        await user.sees("O00029")


@pytest.mark.parametrize("size", [SMALL, LARGE])
async def test_choosing_a_blotter_row_shows_its_messages(recorder, size):
    orders(recorder, range(30))
    async with reading(recorder, size) as user:
        await user.click("Orders")
        await user.sees("Instrument")
        await user.press("home", "down")
        await user.sees("only O00001")
        assert list(user.screen.traffic.messages.search) == [3, 4]
        await user.press("c")
        assert user.app.clipboard == "O00001"
        await user.press("escape")
        await user.until(lambda: user.screen.traffic.messages.count == 60)


async def test_the_detail_explains_a_field_and_shows_what_cannot_be_read(recorder):
    parties = [{"PartyID": "G1", "PartyRole": "TraderGroup"}, {"PartyID": "T1", "PartyRole": "TraderID"}]
    recorder.record(
        [wire(recorder, "NewOrderSingle", "out", ClOrdID="A", NoPartyIDs=parties, **{"9999": "?"})]
    )
    async with reading(recorder) as user:
        await user.sees("NewOrderSingle (D) to trading", "├ PartyID", "└ PartyID", "9999", "8=FIXT.1.1|9=")
        await user.click("76 TraderGroup")
        await user.sees("TraderGroup: The")
        recorder.record([Event(MESSAGE, 2.0, "trading", "in", unreadable(b"\x1b[2J\xff[/x]", "not FIX"))])
        await user.sees("✗ not FIX", "·[2J·[/x]")


def test_each_repeat_of_a_field_gets_its_own_bytes():
    spans = [Span("Legs", 0, 1), Span("Px", 1, 3), Span("Px", 3, 5)]
    assert [each.span for each in field_lines({"Legs": [{"Px": 1}, {"Px": 2}]}, spans)] == spans


async def test_the_hex_dump_marks_the_chosen_fields_bytes():
    async with rehearsing("meff-binary") as user:
        await user.press("g")
        await user.sees("✓ Passed")
        await user.press("2", "down", "down")
        detail = user.screen.traffic.detail
        span, raw = detail.fields.chosen.span, detail.event.message.raw
        rows = (detail.raw.row(index, 80) for index in range(detail.raw.count))
        marked = [
            row.plain[start:end] for row in rows for start, end, style in row.spans if "reverse" in style
        ]
        assert bytes.fromhex(" ".join(marked[::2])) == raw[span.start : span.end] != b""


@pytest.mark.parametrize(
    ("admission", "words"),
    [
        (refused("SenderCompID (49) is OTHER, not FGW"), "✗ refused: SenderCompID (49) is OTHER, not FGW"),
        (held("it is number 9, and 7 is due"), "held: it is number 9, and 7 is due"),
        (irregular("Text (58) is empty"), "! irregular: Text (58) is empty"),
    ],
)
async def test_a_row_says_what_the_session_made_of_its_message(recorder, admission, words):
    event = wire(recorder, "ExecutionReport", OrderID="O1", ExecID=1, ExecType="New", OrdStatus="New")
    event.admission = admission
    recorder.record([event])
    async with reading(recorder, SMALL) as user:
        await user.sees(words)


async def test_a_narrow_row_keeps_the_reason_for_a_reject(recorder):
    reason = "The price is outside the instrument's static band"
    order = {"ClOrdID": "C1", "SecurityID": "100001", "Side": "Buy", "OrderQty": 10, "Price": "9.50"}
    answer = {"OrderID": "NONE", "ExecID": 1, "ExecType": "Rejected", "OrdStatus": "Rejected", "Text": reason}
    recorder.record([wire(recorder, "ExecutionReport", **order, **answer)])
    async with reading(recorder, SMALL) as user:
        await user.sees(reason)


async def test_the_venues_fault_and_its_own_order_are_shown_as_such(recorder):
    order = {"ClOrdID": "C1", "SecurityID": "100001", "OrdType": "Limit", "OrderQty": 900, "Price": "9.50"}
    answer = {"ExecType": "New", "OrdStatus": "New", "LeavesQty": 900, "Side": "Sell"}
    recorder.record(
        [
            wire(recorder, "NewOrderSingle", "out", **order, Side="Buy", DisplayQty=150),
            wire(recorder, "ExecutionReport", **order, **answer, OrderID="O1", ExecID=1),
            wire(recorder, "ExecutionReport", **order | {"ClOrdID": "X"}, **answer, OrderID="O2", ExecID=2),
        ]
    )
    async with reading(recorder, SMALL) as user:
        await user.sees("1 fault")
        await user.press("3")
        await user.sees("Limit", "Display", " 150 ", "Not ours")
        assert user.text().count("Not ours") == 1
        await user.press("6")
        await user.sees("✗ Venue ")
        await user.press("home")
        await user.until(lambda: list(user.screen.traffic.messages.search) == [1, 2])
