"""Runs the benchmarks that are named, or all of them: python -m tests.benchmarks [NAME...]

A benchmark is a module here with a `main`. Each has a process and a data folder of its own, prints its
figures beside their targets, and exits with 1 if it misses one.
"""

import argparse
import os
import platform
import subprocess
import sys
import tempfile
from pathlib import Path

from protocols.util.text import did_you_mean

FOUND = sorted(
    path.stem for path in Path(__file__).parent.glob("*.py") if b"\ndef main(" in path.read_bytes()
)


def passes(name):
    print(f"\n{name}", flush=True)
    with tempfile.TemporaryDirectory() as home:
        command = [sys.executable, "-m", f"{__package__}.{name}"]
        settings = {"CERTDESK_HOME": home, "PYTHONDONTWRITEBYTECODE": ""}
        return subprocess.call(command, env=os.environ | settings) == 0


parser = argparse.ArgumentParser(prog=f"python -m {__package__}", description=__doc__)
parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(FOUND))
names = parser.parse_args().names or FOUND
for unknown in (name for name in names if name not in FOUND):
    parser.error(f"there is no benchmark {unknown}.{did_you_mean(unknown, FOUND)}")
load = f", load average {os.getloadavg()[0]:.1f}" if hasattr(os, "getloadavg") else ""
print(f"Python {platform.python_version()} on {platform.system()}, {os.cpu_count()} cores{load}")
missed = [name for name in names if not passes(name)]
print(f"\nNot met: {', '.join(missed)}" if missed else "\nEvery target was met.")
sys.exit(bool(missed))
