"""What a checklist and a profile can tell a reader about the gateways that a file may hold."""

from collections.abc import Sequence
from functools import cache, partial

from checklists.cases.model import Checklist
from checklists.profile.model import Profile
from protocols.dictionary.counterparty import dictionary_override
from protocols.errors import BadInputError
from protocols.logs.identify import Candidate, Usage
from protocols.util.text import did_you_mean


def candidates(checklist: Checklist, profile: Profile | None = None) -> list[Candidate]:
    found = []
    for name, use in checklist.gateways.items():
        candidate = Candidate(name, use.protocol, usage=cache(partial(_usage, checklist, name)))
        if paths := checklist.dictionary_of(name):
            candidate.overrides = dictionary_override(paths)
        if profile and (settings := profile.gateways.get(name)):
            candidate.overrides, candidate.addresses = profile.overrides(name), settings.addresses
            # A user's name may be made of several of the logon's fields.
            given = {value for value in vars(settings).values() if isinstance(value, str)}
            parts = {settings.user} & given or {value for value in given if value in settings.user}
            candidate.ids = {*parts, getattr(settings, "target_comp_id", "")} - {""}
        found.append(candidate)
    return found


def _usage(checklist: Checklist, gateway: str) -> set[Usage]:
    steps = [step for case in checklist.cases for step in case.steps]
    sends = [*checklist.templates.values(), *(step.send for step in steps if step.send)]
    leaves = [leaf for step in steps if step.expect for leaf in step.expect.leaves()]
    usage: set[Usage] = {("out", send.message) for send in sends if send.gateway == gateway}
    return usage | {
        (leaf.direction, name) for leaf in leaves if leaf.gateway == gateway for name in leaf.message
    }


def assignments(written: Sequence[str], checklist: Checklist) -> dict[str, str]:
    """Each is written GATEWAY=SESSION, where SESSION is a CompID, a user, an address or a port."""
    assigned = {}
    for text in written:
        gateway, _, session = (part.strip() for part in text.partition("="))
        if not session:
            raise BadInputError(f"Write --gateway {text} as GATEWAY=SESSION, such as drop_copy=DCGW.")
        if gateway not in checklist.gateways:
            mend = did_you_mean(gateway, checklist.gateways) or f" It has: {', '.join(checklist.gateways)}."
            raise BadInputError(f"{checklist.id} has no gateway {gateway}.{mend}")
        assigned[session] = gateway
    return assigned
