"""The long soak test: python -m tests.benchmarks.soak [CHECKLIST...] [--orders N] [--seed N] [--seeds N]"""

import argparse
import os
import sys
import tempfile

from tests.support.soaking import DEALINGS, soak
from tests.support.virtual import run_virtually

SHOWN = 8


def main(arguments=()):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checklists", nargs="*", metavar="CHECKLIST", help=", ".join(DEALINGS))
    parser.add_argument("--orders", type=int, default=3000, help="for each checklist and seed")
    parser.add_argument("--seed", type=int, default=1, help="the first seed")
    parser.add_argument("--seeds", type=int, default=1, help="how many seeds to run")
    options, failed = parser.parse_args(arguments), False
    if unknown := set(options.checklists) - DEALINGS.keys():
        parser.error(f"{min(unknown)} has no soak test. Choose from {', '.join(DEALINGS)}.")
    for checklist in options.checklists or DEALINGS:
        for seed in range(options.seed, options.seed + options.seeds):
            with tempfile.TemporaryDirectory() as os.environ["CERTDESK_HOME"]:
                outcome = run_virtually(soak(checklist, options.orders, seed))
            counts = ", ".join(f"{count:,} {name}" for name, count in sorted(outcome.counts.items()))
            print(
                f"{checklist}, seed {seed}: {len(outcome.differences)} differences after {counts}", flush=True
            )
            for difference in outcome.differences[:SHOWN]:
                print("   ", *difference)
            failed |= bool(outcome.differences)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
