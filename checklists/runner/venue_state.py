"""What the venue's states, such as the trading phase, are known to be."""

from checklists.cases.model import Checklist
from checklists.journal.recorder import Recorder
from checklists.judge.judge import Judge
from checklists.records import STATES, StatesEvent
from checklists.runner.prerequisites import assumed_states


class VenueStates(dict[str, str]):
    """Each state's value, starting from what the checklist assumes."""

    def __init__(self, checklist: Checklist, recorder: Recorder) -> None:
        super().__init__(assumed_states(checklist))
        self._specs, self._recorder = checklist.states, recorder
        self.steps_taken = 0
        """How many steps of the attempt in hand have been taken into account."""

    def restore(self) -> None:
        for event in self._recorder.journal.of_type(StatesEvent):
            self.update(event.states)

    def lose(self, gateway: str) -> None:
        """Forget what lasts only as long as a gateway's connection."""
        self.update({name: spec.assumes for name, spec in self._specs.items() if spec.lost_with == gateway})

    def follow(self, judge: Judge) -> None:
        """Take over what the steps since the last call have set, and record any change."""
        before = dict(self)
        # A step that was fired and then failed may well have had its effect.
        took_effect = judge.acted if judge.step.exchange else judge.fired
        reached = judge.index + (judge.verdict is not None and took_effect)
        for step, result in list(zip(judge.steps, judge.results, strict=True))[self.steps_taken : reached]:
            if result.status != "not-needed":
                self.update({name: value for name, value in step.sets.items() if name in self})
        self.steps_taken = max(self.steps_taken, reached)
        if self != before:
            self._recorder.add(STATES, states=self)
