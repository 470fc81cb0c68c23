"""The walks through the app. Each public coroutine function is one, and is taken at both sizes."""

import asyncio
import os
import tomllib
from pathlib import Path

import simplefix

from tests.tui.snapshots.keyboard import beat
from tests.tui.snapshots.product import local_relay, store_profile, venue

_PARTIES = "453=4|448=FIRM1TG|447=D|452=76|448=0|447=P|452=3|448=0|447=P|452=122|448=3|447=P|452=12"
_TERMS = "48=100001|22=8|54=1|60=20261221-10:00:00.000|38=100|1138=100|581=3|528=P|59=0|40=2|44=99.5"


async def _go_to(user, case):
    await user.press("f")
    await user.enter(case)


async def desk(user):
    async with user.runs():
        await user.shoot("start", "New here?")
        await user.press("enter")
        await user.shoot("fresh", "REHEARSAL")
        await user.visit("question_mark", "help", "Enter alone walks")
        await user.visit("ctrl+p", "palette", "Search for commands")
        await user.visit("S", "scope", "Each no leaves out")
        await user.visit("D", "prerequisites", "Before the day")
        await user.press("f", "enter")
        await user.shoot("go-to", "Type something")
        await user.enter("MIT-130")
        await user.press("enter", "enter")
        await user.shoot("staff-step", "Play the staff")
        await user.visit("x", "stop-waiting", "Stop waiting?")
        await user.press("V", "down")
        await user.paste("101")
        await user.shoot("change-value", "was 100")
        await user.press("enter")
        await user.shoot("change-reach", "For MIT-130 only")
        await user.press("escape", "escape", "m", "enter", "ctrl+s")
        await user.shoot("by-hand", "For the step: yes")
        await user.press("escape", "k")
        await user.shoot("seat", "All staff actions")
        await user.visit("a", "seat-actions", "What the staff can do")
        await user.press("t")
        await user.shoot("seat-form", "Quantity")
        await user.enter("40")
        await user.visit("b", "seat-bust", "Bust this trade?")
        await user.press("escape", "enter")
        await user.shoot("verdict", "Next case")
        await user.press("2")
        await user.shoot("detail", "ExecID")
        await user.press("3")
        await user.shoot("orders", "Orders (1)")
        await user.press("5")
        await user.shoot("trades", "Trades (1)")
        await user.press("z", "slash")
        await user.enter("ExecType=Trade")
        await user.shoot("filter", "ExecType=Trade")
        await user.press("escape", "escape")
        await _go_to(user, "MIT-117")
        await user.press("e", "ctrl+t")
        await user.enter("SecurityID")
        await user.paste("999")
        await user.shoot("field-editor", "was 100001")
        await user.press("enter")
        await user.shoot("failed", "Failed")
        await user.visit("i", "explain", "Explain")
        await user.visit("r", "report", "Save the report")
        await user.press("T")
        await user.shoot("light", "Failed")


async def explore(user):
    async with user.runs("explore", "lse-native"):
        await user.shoot("fresh", "Compose")
        await user.press("m")
        await user.shoot("finder", "Type to search")
        await user.press("enter")
        await user.shoot("composer", "Find a field")
        await user.press("ctrl+r")
        await user.shoot("raw", "A raw message")
        await user.press("escape", "enter", "x", "2", "down", "down")
        await user.shoot("binary-detail", "MessageLength", "ExecutionReport")
        await user.press("escape")
        await user.visit("v", "timeline", "Reply in")
        await user.press("equals_sign", "enter")
        await user.shoot("compare", "fields differ")
        await user.press("escape")
        await user.visit("w", "save-case", "Save as a case")
        await user.visit("s", "session", "Drop the line")


async def real_venue(user):
    async with venue("lse.fix") as data, user.runs():
        del data["simulator"]
        await user.press("p", "enter")
        await user.paste("Example Securities")
        await user.shoot("profile-editor", "to mend")
        await user.press("escape")
        await user.shoot("unsaved", "There are changes")
        store_profile("uat", "lse-fix", data)
        await user.press("down", "enter")
        await user.shoot("profiles", "uat", "real venue")
        await user.visit("c", "check", "Check uat", "eady")
        await user.visit("A", "agenda", "Agenda for the staff")
        await user.press("enter")
        await _go_to(user, "MIT-130")
        await user.press("enter")
        await user.shoot("confirm", "Is that a test environment")
        await user.press("y", "enter")
        await user.shoot("desk", "REAL VENUE", "They have done it")
        await user.press("number_sign", "enter")
        await user.shoot("sequence-numbers", "Sequence numbers of")
        await user.press("escape", "P")
        await user.shoot("gateways", "logged on")
        await user.press("enter")
        await user.paste("secret")
        await user.shoot("password", "Nothing is sent")
        await user.press("escape", "b")
        await user.shoot("leaving", "Orders are still open")
        await user.press("escape", "X", "q")
        await user.shoot("logging-out", "Log out and leave?")


async def counterparty(user):
    Path("script.csv").write_text("Id,Action,Expected result\nT1,Send any limit order.,It is acknowledged.\n")
    async with venue("standard.fix44") as data, user.runs():
        await user.press("n")
        await user.shoot("version", "Their own dictionary")
        await user.press("down", "enter")
        for text in ("acme", data["gateways"]["trading"]["addresses"][0], "CLIENT", "VENUE", "TESTA", "101"):
            await user.enter(text)
        await user.shoot("values", "Step 2 of 3")
        await user.enter("0.01")
        await user.shoot("check", "Ready.")
        await user.press("s")
        await user.shoot("script", "XLSX or CSV")
        await user.enter("script.csv")
        await user.press("enter", "y", "m", "enter", "enter")
        await user.shoot("by-hand-step", "Done: attach")
        await user.press("enter")
        await user.shoot("attach", "Attach the evidence")


async def training(user):
    async with user.runs():
        await user.press("u", "enter", "enter")
        await user.shoot("tour", "Tour 3 of")
        await user.press("u", "d")
        await user.shoot("drills", "Begin")
        await user.press("enter")
        await user.sees("Task:")
        await user.press("H")
        await user.shoot("drill", "Hint 1")
        await user.press("b", "u", "enter", "enter", "g", "u")
        await user.sees("Earlier runs")
        await user.press("tab")
        await user.shoot("earlier-runs", "Reopen")
        await user.press("c")
        await user.shoot("choose-runs", "Compare two runs")
        await user.press("enter")
        await user.shoot("comparison", "Comparison")


def _fix(gateway, number, kind, body):
    message = simplefix.FixMessage()
    ids = f"49={gateway['sender_comp_id']}|56={gateway['target_comp_id']}"
    message.append_strings(
        f"8=FIXT.1.1|35={kind}|{ids}|34={number}|52=20261221-10:00:00.000|{body}".split("|")
    )
    return message.encode()


async def watch(user):
    written = Path(f"{os.environ['CERTDESK_HOME']}.toml")
    with local_relay():
        async with user.runs("watch", "lse-fix", "--write-profile", str(written)):
            await user.visit("A", "addresses", "Point the application at", "Copy")
            gateway = tomllib.loads(written.read_text(encoding="utf-8"))["gateways"]["trading"]
            host, port = gateway["addresses"][0].split(":")
            _, firm = await asyncio.open_connection(host, int(port))
            order = ("D", f"11=ORD1|{_PARTIES}|{_TERMS}")
            logon = ("A", f"98=0|108=30|554={gateway['password']}|1137=9")
            for number, message in enumerate([logon, order, order], 1):
                firm.write(_fix(gateway, number, *message))
                await beat()
            await user.shoot("watching", "fault", "Recognised")
            await user.press("6")
            await user.shoot("faults", "Faults (")
            firm.close()
    async with user.runs("open", "--run", "last"):
        await user.shoot("read-only", "read-only")


async def host(user):
    async with user.runs("host", "fix44"):
        await user.shoot("waiting", "is to connect to")
        await user.visit("A", "sheet", "SenderCompID")
        await user.visit("p", "provocations", "Type to search")


async def tabs(user):
    """Those that LSE does not have or fill."""
    async with user.runs("open", "euronext-warrants"):
        await _go_to(user, "U02.1")
        await user.press("g")
        await user.sees("Passed")
        await user.press("4")
        await user.shoot("quotes", "Quotes (")
        await user.press("6")
        await user.shoot("feed", "Feed")
        await user.press("8")
        await user.shoot("book", "Set reference")
    async with venue("burgundy.emapi") as data:
        data["values"].update(load_sender="venue", load_rehearsal_seconds="0.1")
        store_profile("load", "burgundy", data)
        async with user.runs("open", "--profile", "load"):
            await _go_to(user, "TEC-LOAD")
            await user.press("g")
            await user.shoot("load", "1 passed", "100/100 venue orders")
