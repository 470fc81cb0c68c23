"""What the exchange's staff will be asked to do, as plain text to send them before the call."""

import textwrap
from collections.abc import Iterable
from itertools import groupby

from checklists.cases.model import LOGGED_ON, Case, Checklist
from checklists.judge.namespace import UNKNOWN_YET, Namespace
from checklists.preflight.readiness import may_apply
from checklists.profile.model import Profile
from checklists.runner.prerequisites import Planner, assumed_states
from protocols.blotter.model import Blotter
from protocols.util.text import visible

WIDTH = 70


def agenda(checklist: Checklist, profile: Profile | None, cases: Iterable[Case]) -> str:
    """The cases in order, each with the requests that it makes, a change of phase before it included."""
    gateways = profile.gateways if profile else checklist.gateways
    profile = profile or Profile.model_validate({"checklist": checklist.id, "gateways": {}})
    scope = Namespace(checklist, profile, {}, Blotter({}))
    states = {**assumed_states(checklist), **dict.fromkeys(gateways, LOGGED_ON)}
    planner, items, done, last = Planner(checklist, states, gateways), [], 0, ""
    for case in cases:
        steps = planner.plan(case, continuing=case.continues == last != "").steps
        requests = [scope.text(step.say) for step in steps[done:] if step.exchange and may_apply(step, scope)]
        done, last = len(steps), case.id
        if requests or case.assisted:
            items.append((case, requests or ["Please watch this case from your side."]))
    users = [f"{settings.user} ({name})" for name, settings in profile.gateways.items() if settings.user]
    facts = {
        "Guide": checklist.guide,
        "Firm": profile.firm,
        "Software": f"{profile.software_name} {profile.software_version}".strip(),
        "Sessions": ", ".join(users),
    }
    lines = [
        f"Agenda: {visible(checklist.title)}",
        *(_wrapped(f"{k}: {v}", "", "  ") for k, v in facts.items() if v),
        "",
    ]
    lines += [f"Cases that need the exchange's staff: {len(items)}."]
    lines += (
        [f"Each {UNKNOWN_YET} is read out on the call."]
        if any(UNKNOWN_YET in str(r) for _, r in items)
        else []
    )
    for case, requests in items:
        lines += [
            "",
            _wrapped(f"{case.id}  {case.title}{' (mandatory)' if case.mandatory else ''}", "", "    "),
        ]
        for request, alike in groupby(requests):
            times = len(list(alike))
            lines.append(_wrapped(request + (f" ({times} times)" if times > 1 else ""), "  - ", "    "))
    return "\n".join(lines) + "\n"


def _wrapped(text: str, first: str, rest: str) -> str:
    return textwrap.fill(visible(text), WIDTH, initial_indent=first, subsequent_indent=rest)
