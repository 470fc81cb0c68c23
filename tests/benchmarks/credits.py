"""Every case is run alone, exported and graded, and what that earns is held against credits.yaml."""

import sys

from checklists.catalog import load_checklist
from tests.benchmarks.measuring import Targets, own_home
from tests.support.credits import actual_credits, expected_credits, listed_checklists


def main(*names):
    targets = Targets()
    for checklist in map(load_checklist, names or listed_checklists()):
        right = 0
        for case in checklist.cases:
            with own_home() as folder:
                found, wanted = actual_credits(checklist, case, folder), expected_credits(checklist, case.id)
            right += found == wanted
            if found != wanted:
                targets.show(
                    f"  {case.id}", f"too many {sorted(found - wanted)}, too few {sorted(wanted - found)}"
                )
        count = len(checklist.cases)
        targets.check(f"{checklist.id}, exports graded as listed", str(right), str(count), right == count)
    return targets.status


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
