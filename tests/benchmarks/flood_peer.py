"""The flood's app as release 0.1 opens it. `flood --peer` runs this file on a checkout of that release."""

import sys

from checklists.catalog import load_checklist
from checklists.profile import load_profile
from tui.app import new_run, run_app


def main(name, profile, case=""):
    checklist = load_checklist(name)

    async def opener(stack):
        screen = await new_run(checklist, load_profile(profile, checklist))(stack)
        screen.desk.gateways.test_environment = True
        await screen.desk.gateways.logon("trading")
        attempt = case and await screen.desk.begin(case)
        while attempt and attempt.needs == "fire":
            await screen.desk.fire()
        return screen

    return run_app(opener)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
