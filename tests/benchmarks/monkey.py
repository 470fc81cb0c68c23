"""Random keys, bursts, clicks and resizes on every screen. A failure names the command that repeats it."""

import argparse
import itertools
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.benchmarks.measuring import Targets
from tests.tui.snapshots.monkey import PLACES

MODULE, SITTING = "tests.tui.snapshots.monkey", 1000


def sitting(place, seed, inputs):
    settings = {"PYTHONPATH": str(Path(__file__).parents[2]), "PYTHONHASHSEED": "0", "PYTHONUTF8": "1"}
    with tempfile.TemporaryDirectory() as folder:
        return subprocess.run(
            [sys.executable, "-m", MODULE, place, str(seed), str(inputs)],
            cwd=folder,
            env=os.environ | settings,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--inputs", type=int, default=20_000)
    parser.add_argument("--seed", type=int, default=1, help="the first; each sitting takes the next")
    arguments, targets = parser.parse_args(), Targets()
    inputs, failed, reached = 0, 0, set()
    for seed, place in zip(range(-(-arguments.inputs // SITTING)), itertools.cycle(PLACES), strict=False):
        done = sitting(place, arguments.seed + seed, SITTING)
        if done.returncode:
            failed += 1
            print(f"python -m {MODULE} {place} {arguments.seed + seed} {SITTING}\n{done.stderr}", flush=True)
        else:
            count, *screens = done.stdout.split()
            inputs, reached = inputs + int(count), reached | set(screens)
            targets.show(f"{place}, seed {arguments.seed + seed}", f"{inputs:,} inputs so far")
    targets.show("Screens and dialogs reached", ", ".join(sorted(reached)))
    targets.check("Sittings with an error", str(failed), "0", not failed)
    return targets.status


if __name__ == "__main__":
    sys.exit(main())
