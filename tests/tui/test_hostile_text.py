"""Whatever a venue, a profile, a checklist or a note says stays text, wherever it is shown."""

import asyncio
import csv
import io
import json
import re
import socketserver
import threading
import time
from contextlib import suppress
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest
import tomlkit
from markdown_it import MarkdownIt

from checklists.catalog import load_checklist
from checklists.paths import profiles_folder, user_checklists_folder
from checklists.profile.model import load_profile
from protocols.dialect import load_dialect
from protocols.fix.codec import wrap
from tests.support.piloting import running
from tui.cli.dispatch import main
from tui.openers import new_run

# Textual raises at the first tag if it is read as markup, and would swallow the second.
HOSTILE = "=[/x][b]<blink>\x1b[2J\x9b\u202e"
SHOWN = "=[/x][b]<blink>\\x1b[2J"
ON_THE_WIRE = HOSTILE.encode()[:19] + b"\xff\xfe\x9b\r\n"
ACTED_ON = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202e]")
DIALECT = load_dialect("lse.fix")

CASE = {
    **dict.fromkeys(("title", "block", "section", "note", "proves", "pitfalls"), HOSTILE),
    "id": "=[/x]",
    "scope": "asked",
    "steps": [
        {
            "do": HOSTILE + "{remark}",
            "send": {"template": "limit_order", "as": "order"},
            "expect": {"message": "ExecutionReport", "ExecType": "New", "means": HOSTILE},
            "record": ["OrderID", "Text", {HOSTILE: "$remark"}],
        },
        {"do": HOSTILE, "exchange": "state", "say": HOSTILE + "{order.OrderID}"},
        {"do": HOSTILE, "confirm": HOSTILE},
        {"do": HOSTILE, "send": {"template": "cancel", "for": "order"}, "expect": "cancelled"},
    ],
}
CHECKLIST = {
    **dict.fromkeys(("title", "summary", "guide", "caveat", "counterparty"), HOSTILE),
    "id": "hostile",
    "extends": "lse-fix",
    "gateways": {"trading": {"label": HOSTILE}},
    "questions": {"asked": HOSTILE},
    "values": {"remark": {"help": HOSTILE}},
    "cases": [CASE],
}


class Venue(socketserver.BaseRequestHandler):
    """It answers by the rules, but with hostile text in every field that can hold any."""

    def handle(self):
        self.framer, self.number = DIALECT.codec.framer(), 0
        with suppress(OSError):
            while data := self.request.recv(4096):
                self.answer(data)

    def answer(self, data):
        for message in self.framer.feed(data):
            client_id = message.text("ClOrdID")
            if message.name == "Logon":
                self.send("Logon", EncryptMethod=0, HeartBtInt=30, DefaultApplVerID=9, SessionStatus=0)
            elif message.name == "NewOrderSingle":
                free_text = ["OrderID", "ExecID", "Text"]  # other terms would contradict the order
                self.send("ExecutionReport", free_text, ClOrdID=client_id, ExecType=0, OrdStatus=0)
                self.send(
                    "ExecutionReport", ClOrdID=client_id, ExecType="F", OrdStatus=1, ExecID=ON_THE_WIRE + b"1"
                )
                self.send(
                    "ExecutionReport", ExecType="F", OrderID=ON_THE_WIRE + b"2", ExecID=ON_THE_WIRE + b"2"
                )
                for name in ("BusinessMessageReject", "QuoteRequest", "TradeCaptureReport"):
                    self.send(name)
                self.send("BusinessMessageReject", MsgType=ON_THE_WIRE)
                self.request.sendall(ON_THE_WIRE)
            elif message.name == "OrderCancelRequest":
                self.send("OrderCancelReject", ClOrdID=client_id)
                self.send("Logout")

    def send(self, name, only=(), **plain):
        self.number += 1
        spec, tags = DIALECT.dictionary.message(name), DIALECT.codec.tags
        header = {
            "MsgType": spec.type,
            "MsgSeqNum": self.number,
            "SenderCompID": "FGW",
            "TargetCompID": "FIRM",
            "SendingTime": time.strftime("%Y%m%d-%H:%M:%S", time.gmtime()),
        }
        hostile = only or [
            each.name for each in spec.fields if not each.members and "Password" not in each.name
        ]
        fields = header | dict.fromkeys(hostile, ON_THE_WIRE) | plain
        fields.pop("ResetSeqNumFlag", None)
        pairs = [(tags.get(field, field), value) for field, value in (fields | {"9999": ON_THE_WIRE}).items()]
        body = b"".join(
            b"%b=%b\x01" % (tag.encode(), value if isinstance(value, bytes) else str(value).encode())
            for tag, value in pairs
        )
        self.request.sendall(wrap("FIXT.1.1", body))


@pytest.fixture
def hostile_files():
    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Venue) as server:
        server.daemon_threads = True
        trading = {"sender_comp_id": "FIRM", "target_comp_id": "FGW", "password": "secret"}
        profile = {
            **dict.fromkeys(
                ("firm", "counterparty", "software_name", "software_version", "environment"), HOSTILE
            ),
            "checklist": "hostile",
            "gateways": {"trading": {"addresses": f"127.0.0.1:{server.server_address[1]}", **trading}},
            "values": dict.fromkeys(("firm", "trader_group", "other_firm", "remark"), HOSTILE),
            "instruments": {"main": {"id": HOSTILE, "reference": 100, "tick": 1}},
        }
        for folder in (user_checklists_folder(), profiles_folder()):
            folder.mkdir(parents=True)
        (user_checklists_folder() / "hostile.yaml").write_text(json.dumps(CHECKLIST), "utf-8")
        text = tomlkit.dumps(profile).replace("\\e", "\\u001b")
        (profiles_folder() / "hostile.toml").write_text(text, "utf-8")
        threading.Thread(target=server.serve_forever, args=[0.05]).start()
        yield
        server.shutdown()


async def look_at(user, keys):
    """Open what each key offers, and go back."""
    screen = user.screen
    for key in keys:
        await user.press(key)
        await user.pilot.pause(0.03)
        assert not ACTED_ON.search(user.text()), key
        if user.screen is not screen:
            await user.press("escape")
            await user.until(lambda: user.screen is screen)


async def sit_through_the_case():
    checklist = load_checklist("hostile")
    async with running(new_run(checklist, load_profile("hostile", checklist))) as user:
        desk, standing = user.desk, user.desk.recorder.results
        desk.gateways.test_environment = True
        await user.until(lambda: SHOWN in user.text() or user.screen is not user.desk_screen)
        while user.screen is not user.desk_screen:
            assert not ACTED_ON.search(user.text())
            await user.press("escape")
        await user.walk_until(lambda: desk.attempt and desk.attempt.needs == "staff", most=5)
        await user.sees(f"{SHOWN}\\x9b\\u202e", f"{SHOWN}ÿþ")
        await look_at(
            user,
            [
                "3",
                "enter",
                "escape",
                "5",
                "6",
                "down",
                "escape",
                "2",
                "i",
                "1",
                *["up", "i"] * 8,
                "v",
                "escape",
            ],
        )
        await user.until(lambda: user.screen is user.desk_screen)
        await look_at(
            user, ["f", "S", "A", "number_sign", "c", "question_mark", "ctrl+p", "V", "m", "E", "l", "D"]
        )
        await desk.fire()
        await user.settled()
        assert not ACTED_ON.search(user.text())
        desk.confirm(True)
        await user.settled()
        await look_at(user, ["e"])
        await desk.fire()
        await user.until(lambda: standing.case(CASE["id"]).verdict == "failed")
        for case_id in (CASE["id"], ""):
            desk.note(case_id, HOSTILE)
        desk.overrule(CASE["id"], "passed", HOSTILE)
        await user.sees("the venue logged us out")
        await look_at(user, ["r", "X", "o"])
    async with running() as user:
        await user.sees(SHOWN)
        await look_at(user, ["down"] * 12 + ["p", "c"])


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = set(), ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)

    def handle_data(self, data):
        self.text += data


def test_hostile_text_stays_text_on_every_screen_and_in_every_output(
    hostile_files, capsys, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    asyncio.run(sit_through_the_case())

    def output(*arguments):
        main(arguments)
        printed = capsys.readouterr()
        assert not ACTED_ON.search((printed.out + printed.err).replace("\r\n", "\n")), arguments
        return printed.out + ("" if "--format" in arguments else printed.err)

    for page in (
        Page(output("report", "last", "--format", "html")),
        Page(MarkdownIt().enable("table").render(output("report", "last", "--format", "md"))),
    ):
        assert "blink" not in page.tags
        assert f"{SHOWN}ÿþ" in page.text
    cells = [
        cell for row in csv.reader(io.StringIO(output("report", "last", "--format", "csv"))) for cell in row
    ]
    assert any("[/x]" in cell for cell in cells)
    assert not any(cell.startswith("=") for cell in cells)
    assert ElementTree.fromstring(output("report", "last", "--format", "junit")).find(".//blink") is None
    assert json.loads(output("report", "last", "--format", "json"))["cases"][0]["id"] == CASE["id"]

    capture, profile = str(tmp_path / "run.pcap"), ("--profile", "hostile")
    output("export", "last", "--output", capture)
    for arguments in (
        ["list"],
        ["list", "hostile"],
        ["agenda", "hostile", *profile],
        ["explain", "hostile", CASE["id"]],
        ["decode", capture],
        ["decode", capture, "--brief"],
        ["compare", "last", "last"],
        ["profile", "hostile"],
        ["grade", "hostile", capture, *profile],
        ["check", *profile],
        ["run", "hostile", *profile, "--test-environment"],
    ):
        assert SHOWN in output(*arguments), arguments
    assert "hostile" in output("runs")
    assert json.loads(output("list", "--json"))[-1]["title"] == HOSTILE
    assert "[/x]" in output("decode", capture, "--json")
