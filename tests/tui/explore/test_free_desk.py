import sys
from contextlib import asynccontextmanager

import pytest

from checklists.api.desk import open_desk, simulated
from checklists.catalog import load_checklist
from checklists.journal.store import run_paths
from checklists.profile.model import profile_from
from tests.support.exploring import choose, compose, exploring, fill, messages, order, send
from tests.support.piloting import LARGE, SMALL, rehearsing, running
from tui.cli.dispatch import main
from tui.openers import new_run, stored_run

BOTH = pytest.mark.parametrize("name", ["lse-fix", "lse-native"])


def orders(user):
    return [message for message in messages(user) if message.name == "NewOrderSingle"]


async def test_from_the_start_screen_to_a_first_order_and_back_to_the_run():
    async with running(size=SMALL) as user:
        await user.click("Explore")
        await user.sees("free desk", "Press Enter")
        await user.press("enter")
        await user.sees("Limit order")
        await user.press("enter")
        await user.sees("! ClOrdID", "Price", "✓ Buy 100")
        await user.press("enter")
        await user.sees("Orders (1)", "New")
        await user.press("b")
        await user.sees("Earlier runs", "free")
    async with running(stored_run(run_paths()[0]), SMALL) as user:
        await user.sees("free desk", "Expired")
        await order(user)
        assert len(orders(user)) == 2


@BOTH
async def test_codes_by_meaning_and_the_preview_on_the_wire(name):
    async with exploring(name, clock=lambda: 1_797_847_200.0) as user:
        await compose(user)
        await user.click("Side  ")
        await user.click("Sell")
        await fill(user, Price="100.5", OrderCapacity="aot", TimeInForce="Day")
        await user.press("right", "left", "ctrl+l")
        await choose(user, "IOC")
        await user.sees("✓ Sell 100")
        shown = user.screen.raw.raw
        await send(user)
        [sent] = orders(user)
        assert sent.raw == shown
        meaning = user.desk.connections["trading"].dialect.dictionary.meaning
        assert [meaning(sent, field) for field in ("Side", "OrderCapacity", "TimeInForce")] == [
            "Sell",
            "AOTC",
            "IOC",
        ]


async def test_a_group_gains_and_loses_entries():
    async with exploring("lse-fix") as user:
        await compose(user)
        await user.click("NoPartyIDs")
        await user.press("ctrl+n")
        await user.type("DESK7")
        await user.sees("5·PartyID", "448=DESK7", "Required, but empty")
        await user.press("down", "right", "down", "right", "ctrl+n", "ctrl+d")
        await user.sees("5 entries")
        await user.press("enter")
        await user.until(lambda: orders(user))
        assert [party["PartyID"] for party in orders(user)[0].fields["NoPartyIDs"]][3:] == ["3", "DESK7"]


@BOTH
async def test_something_invalid_goes_only_after_a_warning(name):
    async with exploring(name) as user:
        await compose(user)
        await fill(user, OrderQty="lots")
        await user.press("enter")
        await user.sees("Not sent", "OrderQty")
        await fill(user, OrderQty="100", Side="9")
        await user.press("enter")
        await user.sees("on purpose", "9 is not a code of Side")
        await user.press("enter", "escape")
        await user.sees("Find a field", "9 is not a code")
        assert not orders(user)
        await user.press("enter")
        await user.sees("on purpose")
        await send(user, "y")
        await user.sees("✗")
        assert orders(user)[0].text("Side") == "9"


@pytest.mark.parametrize(("name", "separator"), [("lse-fix", "^A"), ("lse-native", None)])
async def test_a_pasted_message_and_one_from_the_pane_go_again(name, separator):
    async with exploring(name) as user:
        await order(user)
        raw = orders(user)[0].raw
        await user.press("p")
        await user.sees("A raw message")
        await user.paste(
            raw.decode().replace("\x01", separator).replace("FIRM1\x01", "OTHER\x01")
            if separator
            else raw.hex(" ")
        )
        await user.sees("NewOrderSingle to trading")
        await user.press("enter")
        await fill(user, Price="99.4")
        await send(user)
        await user.click("@99.4")
        await user.click("Again")
        await fill(user, OrderQty="200", DisplayQty="200")
        await send(user)
        rows = user.desk.recorder.blotter.live_rows()
        assert [(row.quantity, float(row.price)) for row in rows] == [(100, 99.5), (100, 99.4), (200, 99.4)]


async def test_bytes_go_as_they_are_and_the_session_keeps_count():
    async with exploring("lse-fix") as user:
        await compose(user)
        await user.press("ctrl+r")
        await user.sees("A raw message")
        text = user.screen.text
        await user.press("ctrl+r")
        await user.sees("on purpose")
        await send(user, "y")
        assert orders(user)[0].raw.decode() == text.replace("|", "\x01")
        await order(user)
        assert len(user.desk.recorder.blotter.live_rows()) == 2


async def test_a_pasted_password_and_escapes_never_show(home):
    async with exploring("lse-fix") as user:
        await user.paste("8=FIXT.1.1|9=30|35=A|554=Hunter2|58=[/x]\x1b[31m|10=000|")
        await user.sees("Logon to trading", "554=*******")
        assert "Hunter2" not in user.text() and "\x1b" not in user.text()
        await user.press("enter")
        await user.sees("Find a field")
        assert user.desk.profile.gateways["trading"].password.get_secret_value() not in user.text()


@pytest.mark.parametrize("name", ["smartpool", "burgundy"])
async def test_amend_and_cancel_from_the_blotter(name):
    async with exploring(name) as user:
        await order(user)
        await order(user)
        first, second = user.desk.recorder.blotter.live_rows()
        await user.press("3", "home")
        await user.until(lambda: user.desk_screen.traffic.chosen_row is first)
        await user.press("a")
        await fill(
            user, **{"quantity" if name == "burgundy" else "OrderQty": str(wanted := first.quantity * 2)}
        )
        await send(user)
        await user.until(lambda: first.quantity == wanted)
        await user.press("x")
        await user.sees("Cancel which?")
        await user.press("enter")
        await user.sees("Cancelled")
        assert first.live and not second.live
        await user.press("v")
        await user.sees("Reply in", " ms  ← ")
        await user.press("escape", "equals_sign")
        await choose(user, "")
        await user.sees("fields differ", "≠")


async def session(user, control):
    await user.press("s")
    await user.click(control)


async def test_session_controls_on_fix():
    async with exploring("lse-fix") as user:
        await order(user)
        await session(user, "Test request")
        await user.sees("← Heartbeat")
        await session(user, "Resend request")
        await fill(user, BeginSeqNo="2")
        await send(user)
        await user.sees("duplicate")
        await session(user, "Drop the line")
        await user.sees("dropped by the tester")
        await session(user, "Sequence numbers")
        await user.sees("post_trade")
        await user.press("enter")
        await user.sees("Next out")
        await user.paste("40")
        await user.press("enter")
        await user.sees("set to 40")
        for up in (True, False):
            await session(user, "Log on or out")
            await user.sees("logged o")
            await user.press("enter")
            await user.until(lambda up=up: user.desk.connections["trading"].up == up)
        assert [each.number("MsgSeqNum") for each in messages(user) if each.name == "Logon"] == [1, 40]


async def test_a_binary_venue_offers_only_the_controls_that_it_has():
    async with exploring("meff-binary") as user:
        await user.press("s")
        await user.sees("Log on or out")
        assert not [words for words in ("Test request", "Resend", "Drop the line") if words in user.text()]
        await user.press("L")  # the menu takes the keys that it shows
        await user.sees("○ logged off")


async def test_a_resend_request_goes_to_the_recovery_gateway():
    async with exploring("lse-native") as user:
        await order(user)
        await user.press("s")
        await user.click("Resend request")
        await user.sees("MissedMessageRequest to recovery")
        await user.press("enter")
        await user.until(lambda: any(each.name == "MissedMessageReport" for each in messages(user, "in")))


async def test_compare_and_timeline_on_the_checklist_screen():
    async with rehearsing("lse-fix", LARGE) as user:
        for case in ("MIT-116", "MIT-117"):
            await user.desk.run_case(case)
        blotter = user.desk.recorder.blotter
        assert "Timeline" not in user.text() and "Compare" not in user.text()
        await user.click(f"{blotter.orders[1].order_id}  {blotter.orders[1].client_id}")
        await user.sees(f"only {blotter.orders[1].order_id}")
        await user.press("ctrl+p")
        await user.type("Timeline")
        await user.click("The life of the chosen order")
        await user.sees("Reply in", "cancelled", " ms  ← Report")
        await user.press("end", "enter", "equals_sign")
        await user.sees("Compare this ExecutionReport")
        await user.press("enter")
        await user.sees("fields differ", "≠ ExecType", "Canceled")
        await user.click("All fields")
        await user.sees("Differences only", "  SecurityID ")


@BOTH
async def test_filters_and_saving_what_the_staff_did(name):
    async with exploring(name) as user:
        await order(user)
        [row] = user.desk.recorder.blotter.live_rows()
        await user.press("k")
        await user.sees(row.order_id)
        await user.screen.act("trade_against", {"order_id": row.order_id})
        await user.press("escape")
        await user.sees("Filled", "Trade")
        log = user.desk_screen.traffic.messages
        for words, count in (("ExecType=Trade", 1), (row.order_id + " direction=in", 2), ("gateway=post", 0)):
            await user.press("slash")
            await user.paste(words)
            await user.until(lambda words=words, count=count: log.filter == words and log.count == count)
            await user.press("escape")
        await user.click("Save case")
        await user.sees("2 steps", "template: limit_order")
        await user.press("enter")
        await user.sees("Give the case a title")
        await user.type("Fill")
        await user.press("enter")
        await user.sees("Saved as MY-1")
        await user.press("w")
        await user.sees("nothing to save")
        await user.press("b")
        await user.until(
            lambda: (
                getattr(user.screen, "checklists", None) and not user.screen.checklists.listings[-1].built_in
            )
        )
        await user.press("end")
        await user.sees("My cases")
    async with open_desk(load_checklist(f"my-{name}"), attended=False) as desk:
        assert (await desk.run_case("MY-1")).verdict == "passed"
        assert len(desk.recorder.blotter.trades) == 1


@asynccontextmanager
async def at_a_real_venue(name):
    checklist = load_checklist(name)
    async with simulated(checklist) as data:
        real = {key: value for key, value in data.items() if key not in ("simulator", "pace")}
        profile = profile_from({**real, "limits": {"max_quantity": 150}}, checklist)
        async with running(new_run(checklist, profile, cases=[]), SMALL) as user:
            yield user


@BOTH
async def test_the_guards_hold_for_composed_pasted_and_raw_messages(name):
    async with at_a_real_venue(name) as user:
        codec = user.desk.connections["trading"].dialect.codec
        large = codec.encode("NewOrderSingle", {"OrderQty": 151})
        await user.paste(large.hex())
        await user.sees("A raw message")
        await user.press("ctrl+r")
        await user.sees("test environment")
        await user.press("escape")
        await user.sees("A raw message")
        assert not messages(user)
        await user.press("ctrl+r")
        await user.sees("test environment")
        await user.press("y")
        await user.sees("over limits.max_quantity", "A raw message")
        await user.press("enter")
        await user.sees("Find a field")
        await user.press("enter")
        await user.sees("Not sent. 151 is over")
        await user.press("escape")
        await user.no_longer_sees("Find a field")
        repeated = [("8=FIXT.1.1|9=1|35=D|38=1|38=900|10=000|", "900 is over")] if codec.textual else []
        for text, words in [(large[:-3].hex(), "cannot be read"), *repeated]:
            await user.paste(text)
            await user.sees("A raw message")
            await user.press("ctrl+r")
            await user.sees(words, "A raw message")
            await user.press("escape")
            await user.no_longer_sees("A raw message")
        assert {message.name for message in messages(user)} <= {"Logon", "Heartbeat"}
        await order(user)
        await user.press("q")
        await user.sees("Orders are still open")


def test_the_command_checks_its_input(capsys, monkeypatch):
    monkeypatch.setattr(sys.stdin, "isatty", lambda: False)
    assert [main(["explore", name]) for name in ("lse-fx", "lse-fix")] == [2, 2]
    assert "Did you mean lse-fix" in (errors := capsys.readouterr().err) and "needs a terminal" in errors
