"""What the benchmarks share: figures beside their targets, and the app in a terminal of its own."""

import asyncio
import os
import re
import sys
import tempfile
import time
from contextlib import asynccontextmanager, contextmanager
from pathlib import Path

COLUMNS, LINES = 160, 48
_ESCAPES = re.compile(rb"\x1b\[[0-9;?<>=$ ]*[A-Za-z]")


class Targets:
    """`status` is the exit status: 1 once a target is missed."""

    status = 0

    def show(self, what, figure):
        print(f"  {what:<46}{figure}", flush=True)

    def check(self, what, figure, target, met):
        self.show(what, f"{figure:<28}target: {target:<20}{'met' if met else 'NOT MET'}")
        self.status |= not met


def percentile(values, rank):
    return sorted(values)[min(len(values) - 1, len(values) * rank // 100)]


def milliseconds(seconds):
    return f"{seconds * 1000:,.{2 if seconds < 0.005 else 0}f} ms"


@contextmanager
def own_home():
    with tempfile.TemporaryDirectory() as os.environ["CERTDESK_HOME"]:
        yield Path(os.environ["CERTDESK_HOME"])


class Terminal:
    """The other end of a program's pseudo-terminal. Its process is measured through /proc."""

    def __init__(self, process, ours, theirs, began):
        self.process, self.ours, self.theirs, self.began = process, ours, theirs, began
        self._painted, self._more = b"", asyncio.Event()

    def read(self):
        try:
            self._painted = self._painted[-300_000:] + os.read(self.ours, 1 << 16)
        except OSError:
            asyncio.get_running_loop().remove_reader(self.ours)
        self._more.set()

    async def paints(self, text, seconds=60):
        """The moment at which `text` is written, since the last key."""
        try:
            async with asyncio.timeout(seconds):
                while text.encode() not in _ESCAPES.sub(b"", self._painted):
                    self._more.clear()
                    await self._more.wait()
        except TimeoutError:
            raise self._stuck(f"{text!r} was never painted") from None
        return time.perf_counter()

    async def writes(self, raw):
        async with asyncio.timeout(60):
            while raw not in self._painted:
                self._more.clear()
                await self._more.wait()

    def hang_up(self):
        if self.ours is not None:
            asyncio.get_running_loop().remove_reader(self.ours)
            os.close(self.ours)
            self.ours = None

    def _stuck(self, what):
        last = _ESCAPES.sub(b"", self._painted).decode(errors="replace")[-4000:]
        return AssertionError(f"{what}. The last output:\n{last}")

    async def answer(self, keys, text, seconds=60):
        """The time from typing `keys` until `text` is painted."""
        self._painted, pressed = b"", time.perf_counter()
        os.write(self.ours, keys.encode())
        return await self.paints(text, seconds) - pressed

    async def walk(self, checklist, until):
        """Go down and up between the first two cases, and time the painting of each one's description."""
        times = []
        while not until():
            for key, case in (("\x1b[B", checklist.cases[1]), ("\x1b[A", checklist.cases[0])):
                await asyncio.sleep(0.15)
                times.append(await self.answer(key, case.proves[:60]))
        return times

    def cpu_seconds(self):
        figures = Path(f"/proc/{self.process.pid}/stat").read_text().rpartition(")")[2].split()
        return (int(figures[11]) + int(figures[12])) / os.sysconf("SC_CLK_TCK")

    def peak_megabytes(self):
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(re.search(r"VmHWM:\s*(\d+)", status)[1]) * 1024 / 1e6

    async def quit(self, keys="q"):
        os.write(self.ours, keys.encode())
        try:
            await asyncio.wait_for(self.process.wait(), 10)
        except TimeoutError:
            raise self._stuck("The app did not quit") from None


@asynccontextmanager
async def terminal(*arguments, **variables):
    """Python, run with these arguments and environment variables."""
    if sys.platform != "linux":
        sys.exit("This benchmark needs Linux, for its terminal and /proc.")
    import pty
    import termios

    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (LINES, COLUMNS))
    settings = {
        "TERM": "xterm-256color",
        "COLORTERM": "truecolor",
        "COLUMNS": str(COLUMNS),
        "LINES": str(LINES),
    }
    settings["PYTHONDONTWRITEBYTECODE"] = ""  # an installed program is not compiled at each start
    # As its controlling terminal, so that the program is hung up on if the benchmark is killed.
    options, began = {"preexec_fn": lambda: os.login_tty(theirs), "close_fds": False}, time.perf_counter()
    process = await asyncio.create_subprocess_exec(
        sys.executable, *map(str, arguments), env=os.environ | settings | variables, **options
    )
    opened, loop = Terminal(process, ours, theirs, began), asyncio.get_running_loop()
    loop.add_reader(ours, opened.read)
    try:
        yield opened
    finally:
        if process.returncode is None:
            process.kill()
        await process.wait()
        opened.hang_up()
        os.close(theirs)
