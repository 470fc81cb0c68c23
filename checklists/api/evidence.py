"""What a run's header keeps of the checklist and profile, so that the run alone can be signed off."""

import ipaddress
import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from checklists.cases.model import Case, Checklist
from checklists.cases.scope import left_out
from checklists.profile.model import Profile
from checklists.records import SignOffRules
from protocols.errors import BadInputError
from protocols.settings import GatewaySettings, split_address
from simulator.exchange import build_exchange

_SIMULATORS_ENVIRONMENT = re.compile(r"simulator-[0-9a-f]{12}")
_NOT_IDS = {"addresses", "password", "transport"}


def evidence_fields(checklist: Checklist, profile: Profile, cases: Sequence[Case] | None) -> dict[str, Any]:
    """Fields of RunHeader. `cases` are those that the run sets out to do; None is all."""
    chosen = {case.id for case in (checklist.cases if cases is None else cases)}
    disconnecting = {case.id: _disconnecting(case) for case in checklist.cases}
    return {
        # A free desk sets out to do no case, and has nothing to sign off.
        "other_cases": [case.info for case in checklist.cases if chosen and case.id not in chosen],
        "left_out": left_out(checklist, profile.scope),
        "disconnecting": {case: gateways for case, gateways in disconnecting.items() if gateways},
        "sign_off": SignOffRules.model_validate(checklist.sign_off.model_dump()),
        "tester": profile.tester,
        "own_simulator": not profile.rehearsal and reaches_own_simulator(checklist, profile),
    }


def _disconnecting(case: Case) -> list[str]:
    return sorted(
        {
            gateway
            for step in case.steps
            for gateway in step.gateways
            if step.expects_close(gateway)
            or "drop" in step.allows
            or (step.session and step.session.action in ("logout", "drop"))
        }
    )


def reaches_own_simulator(checklist: Checklist, profile: Profile) -> bool:
    """The simulator wrote this profile, or it logs on to this machine under the simulator's own ids."""
    if _SIMULATORS_ENVIRONMENT.fullmatch(profile.environment):
        return True
    local = {name: settings for name, settings in profile.gateways.items() if _is_local(settings)}
    if local and checklist.simulator:
        with suppress(BadInputError):
            own = build_exchange(checklist.simulator).gateways
            return any(_has_ids(local[name], own[name].settings()) for name in local.keys() & own.keys())
    return False


def _is_local(settings: GatewaySettings) -> bool:
    try:
        host = split_address(settings.addresses[0])[0]
        return host == "localhost" or ipaddress.ip_address(host).is_loopback
    except (ValueError, BadInputError):
        return False


def _has_ids(settings: GatewaySettings, simulators: dict[str, Any]) -> bool:
    ids = {key: value for key, value in simulators.items() if isinstance(value, str) and key not in _NOT_IDS}
    given = settings.model_dump()
    return bool(ids) and all(str(given.get(key)) == value for key, value in ids.items())
