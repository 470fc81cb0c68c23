"""`certdesk decode --json` on a FIX log, beside simplefix and quickfix doing the same job.

Each is a whole process, start-up included, that reads the log and writes one JSON object a message with its
fields by name and its bytes in base64. The peers are given the names ready-made, and are spared groups,
direction and masking.
"""

import argparse
import base64
import json
import random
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


def run_peer(peer, log):
    read, names = PEERS[peer](), json.loads(log.with_suffix(".json").read_text())
    with log.open("rb") as lines:
        for line in lines:
            raw = line[line.index(b"8=FIX") :].rstrip(b"\n")
            fields = {names.get(tag, tag): value for tag, value in read(raw)}
            message = {"type": fields["MsgType"], "fields": fields, "raw": base64.b64encode(raw).decode()}
            sys.stdout.write(json.dumps(message) + "\n")


def seconds(command, output, count):
    with output.open("wb") as file:
        began = time.perf_counter()
        subprocess.run([sys.executable, *command], stdout=file, stderr=subprocess.DEVNULL, check=True)
        taken = time.perf_counter() - began
    with output.open("rb") as file:
        assert sum(1 for _ in file) == count, f"{command} lost messages"
    return taken


def main(count=100_000, rounds=ROUNDS):
    from protocols.dialect import load_dialect  # not at the top, where the peers would pay for it
    from tests.benchmarks.measuring import Targets

    with tempfile.TemporaryDirectory() as folder:
        log, output = Path(folder, "messages.log"), Path(folder, "output")
        write_log(log, count)
        tags = load_dialect("lse.fix").codec.tags
        log.with_suffix(".json").write_text(json.dumps({tag: name for name, tag in tags.items()}))
        commands = {"certdesk": ["-m", "tui", "decode", "--json", str(log)]}
        commands |= {peer: [__file__, "--peer", peer, "--log", str(log)] for peer in PEERS}
        times = [
            {name: seconds(command, output, count) for name, command in commands.items()}
            for _ in range(rounds)
        ]
    best, targets = {name: min(each[name] for each in times) for name in commands}, Targets()
    for name, taken in best.items():
        targets.show(
            f"{name}, {count:,} messages, best of {rounds}", f"{taken:.2f} s, {count / taken:,.0f} a second"
        )
    for peer, least in (("simplefix", 3), ("quickfix", 1)):
        ratio = best[peer] / best["certdesk"]
        targets.check(
            f"decode --json against {peer}", f"{ratio:.2f} times as fast", f"over {least}", ratio > least
        )
    return targets.status


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=100_000)
    parser.add_argument("--rounds", type=int, default=ROUNDS)
    parser.add_argument("--peer", choices=PEERS, help=argparse.SUPPRESS)
    parser.add_argument("--log", type=Path, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    sys.exit(
        run_peer(arguments.peer, arguments.log) if arguments.peer else main(arguments.count, arguments.rounds)
    )
