"""What the exchange's staff will be asked to do, as plain text to send them before the call."""

import textwrap
from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import groupby

from checklists.cases.model import LOGGED_ON, Case, Checklist
from checklists.cases.scope import OUT_OF_SCOPE, left_out
from checklists.judge.namespace import UNKNOWN_YET, Namespace
from checklists.preflight.readiness import may_apply
from checklists.profile.model import Profile
from checklists.runner.prerequisites import Planner, assumed_states
from protocols.blotter.model import Blotter
from protocols.util.text import visible

WIDTH = 70


def agenda(
    checklist: Checklist,
    profile: Profile | None,
    cases: Iterable[Case],
    skipped: Mapping[str, str] | None = None,
) -> str:
    """The cases in order, each with the requests that it makes, a change of phase before it included.

    `skipped` gives the reason for each case that is left out. By default the profile's scope says.
    """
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
    lines += [f"Cases that need the exchange's staff: {len(items)}.", ""]
    lines += _before_the_day(checklist) + _left_out(
        checklist, left_out(checklist, profile.scope) if skipped is None else skipped
    )
    lines += ["What the staff are asked to do:"] if items else []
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


def _before_the_day(checklist: Checklist) -> list[str]:
    items = [_wrapped(text, "  [ ] ", "      ") for text in checklist.sign_off.prerequisites.values()]
    return ["To be arranged before the day:", *items, ""] if items else []


def _left_out(checklist: Checklist, reasons: Mapping[str, str]) -> list[str]:
    """Exchanges want exemptions agreed beforehand, so each is listed with its reason."""
    by_reason: dict[str, list[str]] = defaultdict(list)
    for case in checklist.cases:
        if reason := reasons.get(case.id):
            mandatory = checklist.sign_off.requires(case.info, out_of_scope=reason.startswith(OUT_OF_SCOPE))
            by_reason[reason].append(case.id + " (mandatory)" * mandatory)
    if not by_reason:
        return []
    lines = [f"Cases left out, for you to agree beforehand: {sum(map(len, by_reason.values()))}."]
    for reason, ids in by_reason.items():
        lines += _wrapped(", ".join(ids), "  - ", "    "), _wrapped(reason, "    ", "    ")
    return [*lines, ""]


def _wrapped(text: str, first: str, rest: str) -> str:
    return textwrap.fill(
        visible(text), WIDTH, break_on_hyphens=False, initial_indent=first, subsequent_indent=rest
    )
