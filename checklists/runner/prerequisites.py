"""What must happen before a case's own steps: logons, the staff's settings, and the cases it continues."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass

from checklists.cases.model import ANY, LOGGED_OFF, LOGGED_ON, Case, Checklist, SessionAction, Step

_AFTER_ACTION = {"logon": LOGGED_ON, "logout": LOGGED_OFF, "drop": LOGGED_OFF, "connect": LOGGED_OFF}


@dataclass(frozen=True)
class Plan:
    steps: list[Step]
    preparation: int
    """How many of the steps come before the case's own."""
    obstacle: str = ""
    """Why the case cannot run with this profile."""


def assumed_states(checklist: Checklist) -> dict[str, str]:
    return {name: state.assumes for name, state in checklist.states.items()}


def chain(checklist: Checklist, case: Case) -> list[Case]:
    """The cases that this one continues, the earliest first, and then itself."""
    cases = [case]
    while cases[0].continues:
        cases.insert(0, checklist.case(cases[0].continues))
    return cases


class Planner:
    """`states` has each state and each of the profile's gateways as they stand. A planner is used once."""

    def __init__(self, checklist: Checklist, states: Mapping[str, str], gateways: Collection[str]) -> None:
        self._checklist, self._states, self._gateways = checklist, dict(states), gateways
        self._steps: list[Step] = []

    def plan(self, case: Case, *, continuing: bool = False) -> Plan:
        """With `continuing`, the case that this one continues has just passed."""
        checklist, preparation = self._checklist, 0
        for part in [case] if continuing else chain(checklist, case):
            # A case that continues another takes the venue as that one left it.
            usual = {
                k: v for k, v in checklist.needs.items() if k in checklist.gateways or not part.continues
            }
            self.reach({**usual, **part.needs})
            preparation = len(self._steps)
            for step in part.steps:
                self._add(step)
        absent = (name for step in self._steps if not step.when for name in step.gateways)
        lacking = next((name for name in absent if name not in self._gateways), None)
        return Plan(self._steps, preparation, f"The profile has no {lacking} gateway." if lacking else "")

    def reach(self, needs: Mapping[str, str]) -> list[Step]:
        """The staff's part comes first, since a logon may depend on it; then logons; then the firm's part."""
        known = [name for name in needs if name in self._states]
        for name in sorted(known, key=lambda name: self._rank(name, needs[name])):
            if needs[name] not in (ANY, self._states[name]):
                for step in self._steps_to(name, needs[name]):
                    self._add(step)
        return self._steps

    def _rank(self, name: str, value: str) -> int:
        if name in self._checklist.gateways:
            return 1 if value == LOGGED_OFF else 2
        return 0 if all(step.exchange for step in self._checklist.states[name].to.get(value, [])) else 3

    def _steps_to(self, name: str, value: str) -> Iterator[Step]:
        if use := self._checklist.gateways.get(name):
            label = use.label or name
            if value == LOGGED_ON:
                words = f"Listen to {label}." if use.feed else f"Log on to {label}."
                yield Step(do=words, session=SessionAction(action="logon", gateway=name))
            else:
                yield Step(do=f"Log out of {label}.", session=SessionAction(action="logout", gateway=name))
        elif steps := self._checklist.states[name].to.get(value):
            yield from steps[:-1]
            yield steps[-1].model_copy(update={"sets": {**steps[-1].sets, name: value}})

    def _add(self, step: Step) -> None:
        if step.or_confirm and not step.gateways.issubset(self._gateways):
            step = Step(do=step.do, confirm=step.or_confirm, when=step.when, sets=step.sets)
        self._steps.append(step)
        session = step.session
        if session and session.gateway in self._gateways and session.action in _AFTER_ACTION:
            self._states[session.gateway] = _AFTER_ACTION[session.action]
            for name, state in self._checklist.states.items():
                if state.lost_with == session.gateway:
                    self._states[name] = state.assumes
        self._states.update(step.sets)
