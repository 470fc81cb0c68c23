"""The latency that `certdesk watch` adds, beside a bare asyncio relay.

A client sends 1,000 FIX orders a second to a venue that answers each at once, and times the round trips:
directly, through the bare relay, and through the real command, which meanwhile decodes, stores and judges.
Each party is a process of its own. A round trip crosses a relay twice.
"""

import argparse
import asyncio
import os
import socket
import subprocess
import sys
import tempfile
import time
import tomllib
from contextlib import ExitStack, contextmanager
from pathlib import Path

from tests.benchmarks.measuring import Targets, milliseconds, percentile

RATE = 1000
ROUNDS = 3
MODULE = "tests.benchmarks.relay_latency"


def frame(body):
    head = b"8=FIXT.1.1\x019=%d\x01%b" % (len(body), body.replace(b"|", b"\x01"))
    return b"%b10=%03d\x01" % (head, sum(head) % 256)


def message(kind, ids, number, rest):
    parties = b"453=1|448=TG1|447=D|452=76|"
    terms = b"48=100001|22=8|54=1|38=100|1138=100|40=2|44=99.5|59=0|581=3|528=P|60=20260105-09:00:00|"
    head = b"35=%b|%b|34=%d|52=20260105-09:00:00|11=C%d|" % (kind, ids, number, number)
    return frame(head + parties + terms + rest)


def serve_venue():
    with socket.create_server(("127.0.0.1", 0)) as server:
        print(server.getsockname()[1], flush=True)
        number = 0
        while True:
            with server.accept()[0] as line:
                line.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                while line.recv(65536):
                    number += 1
                    rest = b"37=O%d|17=E%d|150=0|39=0|151=100|14=0|" % (number, number)
                    line.sendall(message(b"8", b"49=FGW|56=FIRM1", number, rest))


async def serve_bare_relay(port):
    async def pump(reader, writer):
        while data := await reader.read(65536):
            writer.write(data)
            await writer.drain()
        writer.close()

    async def join(reader, writer):
        venue_reader, venue_writer = await asyncio.open_connection("127.0.0.1", port)
        await asyncio.gather(pump(reader, venue_writer), pump(venue_reader, writer))

    server = await asyncio.start_server(join, "127.0.0.1", 0)
    print(server.sockets[0].getsockname()[1], flush=True)
    await server.serve_forever()


@contextmanager
def started(*arguments, **options):
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, *map(str, arguments)], **pipes, **options) as process:
        try:
            yield process.stdout
        finally:
            process.terminate()
            process.communicate()


def round_trips(port, numbers):
    orders, trips = [message(b"D", b"49=FIRM1|56=FGW", number, b"") for number in numbers], []
    with socket.create_connection(("127.0.0.1", port)) as line:
        line.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        began = time.perf_counter()
        for count, order in enumerate(orders):
            time.sleep(max(0, began + count / RATE - time.perf_counter()))
            sent = time.perf_counter()
            line.sendall(order)
            assert line.recv(65536)
            trips.append(time.perf_counter() - sent)
    return trips


def watch_port(stack, folder, venue):
    """The simulator's profile, with our quick venue in the place of its trading gateway."""
    own, watched, options = (
        folder / "venue.toml",
        folder / "watched.toml",
        {"env": {**os.environ, "CERTDESK_HOME": str(folder)}},
    )

    def trading_address(path, output):
        next(line for line in output if line.startswith("Profile"))
        return tomllib.loads(path.read_text())["gateways"]["trading"]["addresses"][0]

    with started("-m", "tui", "sim", "lse-fix", "--write-profile", own, **options) as output:
        address = trading_address(own, output)
    own.write_text(own.read_text().replace(address, f"127.0.0.1:{venue}"))
    command = started(
        "-m", "tui", "watch", "lse-fix", "--profile", own, "--write-profile", watched, **options
    )
    return int(trading_address(watched, stack.enter_context(command)).rpartition(":")[2])


def main(seconds=3):
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        venue = int(stack.enter_context(started("-m", MODULE, "--venue")).readline())
        bare = int(stack.enter_context(started("-m", MODULE, "--bare", venue)).readline())
        ports = {"direct": venue, "bare relay": bare, "certdesk watch": watch_port(stack, folder, venue)}
        trips, sent = {name: [] for name in ports}, 0
        for name in [*ports] * ROUNDS:
            trips[name] += round_trips(ports[name], range(sent + 1, sent + 1 + seconds * RATE))
            sent += seconds * RATE
    targets, slowest = Targets(), {name: percentile(found, 99) for name, found in trips.items()}
    for name, found in trips.items():
        figures = f"median {milliseconds(percentile(found, 50))}, 99% {milliseconds(slowest[name])}"
        targets.show(f"round trip, {name}", figures)
    added = slowest["certdesk watch"] - slowest["direct"]
    targets.check("added to a round trip at 99%", milliseconds(added), "under 1 ms", added < 0.001)
    return targets.status


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, default=3, help="of each of the three rounds")
    parser.add_argument("--venue", action="store_true", help=argparse.SUPPRESS)
    parser.add_argument("--bare", type=int, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.venue:
        serve_venue()
    elif arguments.bare:
        asyncio.run(serve_bare_relay(arguments.bare))
    else:
        sys.exit(main(arguments.seconds))
