"""Every case on the lively simulator, on ten seeds and once on the plain one, in virtual time."""

import os
import sys
import tempfile

from checklists.catalog import load_checklist
from tests.support.lively import lively_run
from tests.support.runs import BUILT_IN
from tests.support.virtual import run_virtually

SEEDS = range(1, 11)


def main():
    problems = 0
    for name in sys.argv[1:] or BUILT_IN:
        failed = found = 0
        for seed in (0, *SEEDS):
            with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as os.environ["CERTDESK_HOME"]:
                failures, findings = run_virtually(lively_run(name, seed, lively=seed > 0))
            for problem in (*(f"{case}: {reason}" for case, reason in failures.items()), *findings[:5]):
                print(f"  {name}, {f'seed {seed}' if seed else 'plain'}: {problem}")
            failed, found = failed + len(failures), found + len(findings)
        cases = sum("hosted" not in case.scope for case in load_checklist(name).cases)
        print(f"{name}: {cases} cases, {failed} not passed, {found} findings against the venue (target 0, 0)")
        problems += failed + found
    return bool(problems)


if __name__ == "__main__":
    sys.exit(main())
