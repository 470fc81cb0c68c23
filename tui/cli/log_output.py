"""What the commands that read a log share: their arguments, the progress line and closing remarks."""

import argparse
import sys
import time
from typing import TYPE_CHECKING

from protocols.util.text import counted, visible
from tui.cli.output import is_terminal

if TYPE_CHECKING:
    from protocols.logs.reader import TrafficReader

_SESSIONS_SHOWN = 20
_LONG_BYTES = 1_000_000


def add_file_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE", help="a log, raw stream, pcap or pcapng; gzip is fine; - for standard input"
    )
    parser.add_argument(
        "--profile", metavar="P", help="a profile, for its addresses, ids, values and overrides"
    )
    parser.add_argument(
        "--gateway",
        action="append",
        default=[],
        metavar="GATEWAY=SESSION",
        help="say which gateway a CompID, user, address or port belongs to; may be repeated",
    )


def add_throttle_argument(parser: argparse.ArgumentParser) -> None:
    def rate(text: str) -> int:
        if not text.isdecimal():
            raise argparse.ArgumentTypeError("must be a whole number of messages a second")
        return int(text)

    words = "the messages a second that the venue allows, if its logon does not say"
    parser.add_argument("--throttle", type=rate, default=0, metavar="N", help=words)


class Progress:
    """A terminal gets one line that is rewritten; anything else gets a new line now and then."""

    def __init__(self, *, wanted: bool = True) -> None:
        self._wanted, self._terminal = wanted, is_terminal(sys.stderr)
        self._due = time.monotonic() + (0.5 if self._terminal else 2.0)
        self._width = 0

    def show(self, reader: "TrafficReader") -> None:
        if not self._wanted or reader.source.position < _LONG_BYTES or time.monotonic() < self._due:
            return
        self._due = time.monotonic() + (0.2 if self._terminal else 5.0)
        position, size = reader.source.position, reader.source.size
        share = f" of {size / 1e6:,.0f} MB ({min(position / size, 1):.0%})" if size else " MB"
        line = f"Read {position / 1e6:,.0f}{share}, {reader.messages:,} messages"
        self._width = max(self._width, len(line))
        print(f"\r{line}" if self._terminal else f"{line}\n", end="", file=sys.stderr, flush=True)

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, *_: object) -> None:
        self.clear()

    def clear(self) -> None:
        if self._terminal and self._width:
            print(f"\r{' ' * self._width}\r", end="", file=sys.stderr, flush=True)
            self._width = 0


def print_remarks(reader: "TrafficReader") -> None:
    sessions, count = list(reader.sessions.values()), reader.messages
    lines = [" ".join([f"{counted(count, 'message')} read.", *reader.remarks()])]
    for session in sessions[:_SESSIONS_SHOWN]:
        place = f" at {session.address}" if session.address not in ("", session.name) else ""
        taken_for = session.gateway.name or session.gateway.dialect.dictionary.title
        lines.append(f"  {session.name or 'unnamed'}{place}: {session.messages:,}, read as {taken_for}")
    if len(sessions) > _SESSIONS_SHOWN:
        lines.append(f"  and {len(sessions) - _SESSIONS_SHOWN:,} more sessions")
    print("\n".join(map(visible, lines)), file=sys.stderr)
