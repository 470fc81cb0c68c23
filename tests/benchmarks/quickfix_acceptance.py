"""Plays QuickFIX's acceptance scripts against our strict client and the simulator's acceptor.

    python -m tests.benchmarks.quickfix_acceptance PATH/TO/quickfix/test/definitions/server

The scripts are QuickFIX's, and are not in this repository. They are written for an acceptor that echoes
orders, so both ends get that application, and the client's Logon stands for the answer to the script's. A
script is met if each message that it expects comes next, with the same COMPARED fields. Texts may differ.
"""

import re
import sys
from contextlib import AsyncExitStack
from pathlib import Path

from protocols.fix.tags import HEADER_TAGS
from protocols.fix.timestamps import write_timestamp
from simulator.exchange import build_exchange
from simulator.fix.acceptor import FixGateway
from simulator.model import User
from tests.support.fix_peers import ClientEnd, call
from tests.support.virtual import clock, run_virtually

COMPARED = (
    "35",
    "34",
    "43",
    "7",
    "16",
    "36",
    "123",
    "45",
    "371",
    "372",
    "373",
    "380",
    "141",
    "11",
    "115",
    "128",
)


class Echo:
    def __init__(self, codec):
        self.codec, self.seen = codec, set()

    def __call__(self, message):
        if message.type not in ("D", "d") or (
            message.text("PossResend") and message.text("ClOrdID") in self.seen
        ):
            return None
        self.seen.add(message.text("ClOrdID"))
        body = {
            name: value for name, value in message.fields.items() if self.codec.tags[name] not in HEADER_TAGS
        }
        return message.name, body


def echo_gateway(version, firm):
    class Gateway(FixGateway):
        protocol, comp_id = f"standard.{version}", "ISLD"

        def on_report(self, report): ...

    gateway = Gateway("trading", build_exchange("standard.fix44", clock, 1, 0, None).market, [User(firm)])
    echo = Echo(gateway.codec)

    def answer(user, message):
        if reply := echo(message):
            gateway.send(user, *reply)

    gateway.handlers = {
        gateway.dictionary.by_type[kind].name: answer for kind in "Dd" if kind in gateway.dictionary.by_type
    }
    return gateway


def completed(text):
    """The scripts leave the time, and usually the length and checksum, to their player."""
    text = re.sub(r"<TIME([+-]\d+)?>", lambda found: write_timestamp(clock() + int(found[1] or 0), 0), text)
    head, body, trailer = re.fullmatch(
        r"(8=[^\x01]*\x01)?(.*?)((?<=\x01)10=[^\x01]*\x01)?", text, re.S
    ).groups("")
    text = head + ("" if "\x019=" in text else f"9={len(body)}\x01") + body
    raw = text.encode("latin-1")
    return raw + (trailer or f"10={sum(raw) % 256:03}\x01").encode()


def compared(text):
    pairs = dict(pair.split("=", 1) for pair in text.split("\x01") if "=" in pair)
    return {tag: pairs[tag] for tag in COMPARED if tag in pairs}


async def play(path, version, end):
    """Returns how the script was not met, if it was not."""
    script = [line for line in path.read_text(encoding="latin-1").split("\n") if line[:1] in tuple("iIeE")]
    firm = re.search("\x0156=(TW[^\x01]*)|\x0149=(TW[^\x01]*)|$", "\n".join(script))
    firm, lines = firm[1] or firm[2] or "TW", {}
    async with AsyncExitStack() as stack:
        if end == "client":
            client = ClientEnd(f"standard.{version}", "ISLD", firm, None, validation="strict")
            client.answer = Echo(client.dialect.codec)
            await stack.enter_async_context(client)
        else:
            gateway = echo_gateway(version, firm)
            await gateway.start()
            stack.callback(gateway.close)
        for place, line in enumerate(script):
            kind, number, text = re.fullmatch(r"(.)(?:(\d),)?(.*?)\r?", line, re.S).groups()
            if text == "CONNECT" and end == "client":
                interval = re.search("\x01108=(\\d+)|$", "".join(script[place:]))[1] or 30
                client.connection.session.set_sequence(1, 1)
                lines[number] = await client.connect(HeartBtInt=interval)
                if not any(each.startswith("E") and "35=A" in each for each in script[place : place + 3]):
                    lines[number].unread.clear()
            elif text == "CONNECT":
                if not gateway.online:  # QuickFIX's acceptor is set to start again at each logon
                    gateway.set_sequence(1, 1)
                lines[number] = await call(gateway)
            elif kind == "i":
                lines[number].transport.close()
            elif kind == "I":
                await lines[number].write(completed(text))
            else:
                found = await lines[number].next(60)
                got = (
                    compared(found.raw.decode("latin-1"))
                    if found
                    else "closed"
                    if lines[number].closed
                    else "silence"
                )
                if got != (wanted := compared(text) if kind == "E" else "closed"):
                    return f"wanted {wanted}, got {got}"
    return ""


def main(folder):
    for version in sys.argv[2:] or ("fix42", "fix44", "fix50sp2"):
        for end in ("client", "simulator"):
            paths = sorted((folder / version).glob("*.def"))
            # An initiator has no second connection to refuse.
            paths = [
                path for path in paths if end == "simulator" or "i2,CONNECT" not in path.read_text("latin-1")
            ]
            missed = {path.stem: why for path in paths if (why := run_virtually(play(path, version, end)))}
            print(f"{version} {end}: {len(paths) - len(missed)} of {len(paths)}")
            for name, why in missed.items():
                print(f"  {name}: {why}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
