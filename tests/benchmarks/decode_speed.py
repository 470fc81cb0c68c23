"""`certdesk decode --json` on two FIX logs and a capture, beside others doing the same job.

Each is the CPU time of a whole process, start-up included, that reads the log and writes one JSON object a
message with its fields by name and its bytes in base64. The peers are given the names ready-made, and are
spared groups, direction and masking. refix needs Python 3.12: name one that has it in REFIX_PYTHON. On the
capture the peer is `tshark -T ek`. A peer that is not installed is left out, and that is said.
"""

import argparse
import base64
import json
import os
import random
import shutil
import struct
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROUNDS = 3
PARTIES = "453=3|448=TG1|447=D|452=76|448=1001|447=P|452=3|2376=24|448=2002|447=P|452=12|2376=24|"


def write_log(path, count):
    from protocols.fix.codec import wrap

    chance = random.Random(1)
    with path.open("wb") as log:
        for number in range(count):
            stamp = f"20240312-09:{number // 60_000 % 60:02}:{number // 1000 % 60:02}.{number % 1000:03}"
            quantity = chance.randrange(1, 5000)
            order = (
                f"11=C{number // 2}|48=133215|22=8|{PARTIES}40=2|59=0|54={chance.choice('12')}|"
                f"38={quantity}|44={chance.randrange(900, 1100) / 100}|581=1|528=A|60={stamp}|"
            )
            if number % 2:
                head, tail = (
                    "35=8|49=FGW|56=FIRM1|",
                    f"17=E{number}|37=O{number}|150=0|39=0|151={quantity}|14=0|",
                )
            else:
                head, tail = "35=D|49=FIRM1|56=FGW|", ""
            body = f"{head}34={number // 2 + 1}|52={stamp}|{order}{tail}".replace("|", "\x01")
            log.write(b"%b : %b\n" % (stamp.encode(), wrap("FIXT.1.1", body.encode())))


def write_varied_log(path, count):
    """Eight sessions, with optional fields and market data that give thousands of sequences of tags."""
    from protocols.fix.codec import wrap

    chance = random.Random(1)

    def some(fields, share=0.5):
        return "".join(f"{field}|" for field in fields.split("|") if chance.random() < share)

    def prices(first):
        levels = min(20, 1 + int(chance.expovariate(0.4)))
        rows = (
            f"{first}269={chance.randrange(3)}|270={chance.randrange(900, 1100) / 100}|"
            + some(f"271={chance.randrange(9000)}|272=20240312|346=2", 0.8)
            for _ in range(levels)
        )
        return f"268={levels}|{''.join(rows)}"

    with path.open("wb") as log:
        for number in range(count):
            stamp = f"20240312-09:{number // 60_000 % 60:02}:{number // 1000 % 60:02}.{number % 1000:03}"
            parties = chance.choice(("", "453=1|448=TG1|447=D|452=76|", "453=2|448=A|452=3|448=B|452=12|"))
            order = (
                f"11=C{number}|{some('1=ACC1|21=1|100=XLON')}{parties}55=VOD|54={chance.choice('12')}|"
                f"38={chance.randrange(1, 5000)}|40=2|{some('44=10.25|59=0|15=GBP|9001=x', 0.7)}60={stamp}|"
            )
            note = some(chance.choice(("58=Price out of range", "58=limit=5%", '58=No "VOD" here')), 0.05)
            report = f"37=O{number}|17=E{number}|150=0|39=0|{order}{some('31=10.25|32=5')}151=9|14=0|{note}"
            kind, body = chance.choice(
                [("D", order), ("D", order), ("G", f"41=C1|{order}"), ("F", f"41=C1|11=C{number}|54=1|")]
                + [("8", report)] * 5
                + [("W", f"55=VOD|{prices('')}"), ("X", prices("279=0|")), ("0", some("112=T", 0.1))]
            )
            firm, from_venue = f"FIRM{chance.randrange(8)}", kind in "8WX"
            if number < 16:
                firm, from_venue = f"FIRM{number // 2}", number % 2
                kind, body = "A", "98=0|108=30|" + f"554=Secret-{firm}|" * (not from_venue)
            ids = f"49=FGW|56={firm}" if from_venue else f"49={firm}|56=FGW"
            text = f"35={kind}|34={number + 1}|{ids}|52={stamp}|{body}".replace("|", "\x01")
            words = f"{stamp} INFO [thread={number % 4}] {'incoming' if from_venue else 'outgoing'}:"
            log.write(b"%b %b\n" % (words.encode(), wrap("FIX.4.4", text.encode())))


def write_capture(path, log):
    """One message in each segment of one connection."""
    numbers = [1, 1]
    with path.open("wb") as capture:
        capture.write(struct.pack("<IHH4I", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 1))
        for count, line in enumerate(log.read_bytes().splitlines()):
            raw, side = line[line.index(b"8=FIX") :], count % 2
            ports, hosts = ((50000, 9001), (1, 2)) if not side else ((9001, 50000), (2, 1))
            tcp = struct.pack(">HHIIBBHI", *ports, numbers[side], numbers[1 - side], 0x50, 0x18, 65535, 0)
            ip = struct.pack(">BxHIBB2xII", 0x45, 40 + len(raw), 0, 64, 6, *(0xC0000200 + at for at in hosts))
            frame = bytes(12) + b"\x08\x00" + ip + tcp + raw
            capture.write(struct.pack("<4I", 1_710_234_000, count % 10**6, len(frame), len(frame)) + frame)
            numbers[side] += len(raw)


def read_with_simplefix():
    import simplefix

    parser = simplefix.FixParser()

    def read(raw):
        parser.append_buffer(raw)
        return [(tag.decode(), value.decode()) for tag, value in parser.get_message().pairs]

    return read


def read_with_quickfix():
    import quickfix

    tags = {}

    def read(raw):
        # Its Python messages cannot be iterated, so each type's tags are noted from the first one seen.
        message = quickfix.Message(raw.decode(), False)
        header = message.getHeader()
        parts = header, message, message.getTrailer()
        kind = header.getField(35)
        if kind not in tags:
            seen = dict.fromkeys(int(field.partition(b"=")[0]) for field in raw.split(b"\x01")[:-1])
            tags[kind] = [
                (at, tag, str(tag)) for at, part in enumerate(parts) for tag in seen if part.isSetField(tag)
            ]
        return [(text, parts[at].getField(tag)) for at, tag, text in tags[kind]]

    return read


PEERS = {"simplefix": read_with_simplefix, "quickfix": read_with_quickfix}
TARGETS = {
    "simplefix": ("certdesk", 3),
    "quickfix": ("certdesk", 1),
    "refix": ("certdesk", 1),
    "refix on the varied log": ("certdesk on the varied log", 1),
    "tshark": ("certdesk on the capture", 3),
}


def run_refix(log, names):
    import refix

    names = {int(tag): name for tag, name in names.items()}
    for found in refix.read_log(log):
        if isinstance(found, refix.RawMessage):
            fields = {names.get(tag, tag): value.decode() for tag, value in found.entries()}
            write(fields, found.bytes)


def write(fields, raw):
    message = {"type": fields["MsgType"], "fields": fields, "raw": base64.b64encode(raw).decode()}
    sys.stdout.write(json.dumps(message) + "\n")


def run_peer(peer, log):
    names = json.loads(log.with_name("names.json").read_text())
    if peer == "refix":
        return run_refix(log, names)
    read = PEERS[peer]()
    with log.open("rb") as lines:
        for line in lines:
            raw = line[line.index(b"8=FIX") :].rstrip(b"\n")
            write({names.get(tag, tag): value for tag, value in read(raw)}, raw)
    return None


def cpu_seconds():
    """Of the processes that have ended. Windows does not count those, so there it is the time that passed."""
    spent = os.times()
    return time.perf_counter() if sys.platform == "win32" else spent.children_user + spent.children_system


def seconds(command, output, count):
    with output.open("wb") as file:
        began = cpu_seconds()
        subprocess.run(command, stdout=file, stderr=subprocess.DEVNULL, check=True)
        taken = cpu_seconds() - began
    with output.open("rb") as file:
        assert sum(not line.startswith(b'{"index"') for line in file) == count, f"{command} lost messages"
    return taken


def main(count=100_000, rounds=ROUNDS):
    from protocols.dialect import load_dialect  # not at the top, where the peers would pay for it
    from tests.benchmarks.measuring import Targets

    with tempfile.TemporaryDirectory() as folder:
        log, varied, capture, output = (Path(folder, name) for name in ("log", "varied", "pcap", "output"))
        write_log(log, count)
        write_varied_log(varied, count)
        write_capture(capture, log)
        tags = load_dialect("lse.fix").codec.tags
        log.with_name("names.json").write_text(json.dumps({tag: name for name, tag in tags.items()}))
        decode = [sys.executable, "-m", "tui", "decode", "--json"]
        commands = {"certdesk": [*decode, log], "certdesk on the varied log": [*decode, varied]}
        commands["certdesk on the capture"] = [*decode, capture]
        pythons = {**dict.fromkeys(PEERS, sys.executable), "refix": os.environ.get("REFIX_PYTHON")}
        commands |= {
            peer: [each, __file__, "--peer", peer, "--log", log] for peer, each in pythons.items() if each
        }
        if "refix" in commands:
            commands["refix on the varied log"] = [*commands["refix"][:-1], varied]
        if shutil.which("tshark"):
            commands["tshark"] = ["tshark", "-r", capture, "-T", "ek"]
        times = [
            {name: seconds(command, output, count) for name, command in commands.items()}
            for _ in range(rounds)
        ]
    best, targets = {name: min(each[name] for each in times) for name in commands}, Targets()
    for name, taken in best.items():
        targets.show(
            f"{name}, {count:,} messages, best of {rounds}", f"{taken:.2f} s, {count / taken:,.0f} a second"
        )
    for peer, (ours, least) in TARGETS.items():
        if peer not in best:
            targets.show(f"decode --json against {peer}", "not measured: it is not installed")
            continue
        ratio = best[peer] / best[ours]
        targets.check(
            f"decode --json against {peer}", f"{ratio:.2f} times as fast", f"over {least}", ratio > least
        )
    return targets.status


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=100_000)
    parser.add_argument("--rounds", type=int, default=ROUNDS)
    parser.add_argument("--peer", choices=TARGETS, help=argparse.SUPPRESS)
    parser.add_argument("--log", type=Path, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    sys.exit(
        run_peer(arguments.peer, arguments.log) if arguments.peer else main(arguments.count, arguments.rounds)
    )
