"""Corrupts each meaningful field of each reply that a verdict rests on, in every case of every checklist.

Each corruption must cost the case its pass. Those that do not are listed with their reasons.
"""

import argparse
import sys
from collections import Counter, defaultdict

from tests.benchmarks.measuring import Targets
from tests.support.mutation import mutants_of, reason_to_survive
from tests.support.runs import BUILT_IN


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checklists", nargs="*", default=BUILT_IN)
    targets, news, survivors, total = Targets(), Counter(), defaultdict(list), 0
    for name in parser.parse_args().checklists:
        tried = lived = 0
        for trial, mutant in mutants_of(name):
            if mutant.news:
                news[mutant.news] += 1
                continue
            tried += 1
            if trial.survives(mutant):
                lived += 1
                survivors[reason_to_survive(mutant)].append(f"{name} {mutant}")
        total += tried
        targets.show(name, f"{tried - lived:,} of {tried:,} caught")
    for reason, listed in survivors.items():
        print(f"\n  {len(listed)} survived. {reason or 'No reason is known.'}", *listed, sep="\n    ")
    print(f"\n  Not tried, as nothing that the firm has could contradict them: {news.total():,}")
    for reason, count in news.most_common():
        targets.show(f"  {reason}  ", f"{count:,}")
    caught = total - sum(map(len, survivors.values()))
    share = caught / total
    targets.check("caught", f"{caught:,} of {total:,}, {share:.2%}", "99% or more", share >= 0.99)
    unexplained = len(survivors.get("", ()))
    targets.check("survivors with no known reason", str(unexplained), "none", not unexplained)
    return targets.status


if __name__ == "__main__":
    sys.exit(main())
