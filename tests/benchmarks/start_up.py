"""The first screen beside a bare Textual app's, what the light commands load, and the cost of an idle app."""

import asyncio
import statistics
import subprocess
import sys

from tests.benchmarks.measuring import Targets, milliseconds, own_home, terminal

ROUNDS, IDLE_SECONDS = 11, 15
BARE_APP = """
from textual.app import App
from textual.widgets import Static

class Bare(App):
    def compose(self):
        yield Static("Ready")

Bare().run()
"""
SCREENS = {
    "bare Textual app": (["-c", BARE_APP], "Ready"),
    "start screen": (["-m", "tui"], "Burgundy"),
    "lse-fix with its simulator": (["-m", "tui", "open", "lse-fix"], "MIT-101"),
}


async def seconds_to_paint(arguments, text):
    async with terminal(*arguments) as app:
        return await app.paints(text) - app.began


async def idle_share(arguments, text):
    async with terminal(*arguments) as app:
        await app.paints(text)
        await asyncio.sleep(2)
        before = app.cpu_seconds()
        await asyncio.sleep(IDLE_SECONDS)
        return (app.cpu_seconds() - before) / IDLE_SECONDS


def heavy_imports(command):
    run = [sys.executable, "-X", "importtime", "-m", "tui", command]
    loaded = subprocess.run(run, capture_output=True, text=True, check=True).stderr.split()
    return [name for name in ("textual", "quickfix") if name in loaded]


async def measure(targets):
    rounds = [{name: await seconds_to_paint(*how) for name, how in SCREENS.items()} for _ in range(ROUNDS)]
    medians = {name: statistics.median(each[name] for each in rounds) for name in SCREENS}
    for name, seconds in medians.items():
        targets.show(name, milliseconds(seconds))
    ratio = medians["start screen"] / medians["bare Textual app"]
    targets.check("start screen over the bare app", f"{ratio:.2f} times", "at most 1.5", ratio <= 1.5)
    for command in ("--help", "list"):
        heavy = heavy_imports(command)
        targets.check(
            f"Textual or QuickFIX in {command}", ", ".join(heavy) or "neither", "neither", not heavy
        )
    bare, *ours = await asyncio.gather(*(idle_share(*how) for how in SCREENS.values()))
    targets.show("idle, bare Textual app", f"{bare:.1%} of a core")
    for name, share in zip(list(SCREENS)[1:], ours, strict=True):
        targets.check(f"idle, {name}", f"{share:.1%} of a core", "under 2%", share < 0.02)


def main():
    targets = Targets()
    with own_home():
        asyncio.run(measure(targets))
    return targets.status


if __name__ == "__main__":
    sys.exit(main())
