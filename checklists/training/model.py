"""A drill as its file has it, and with a seed's details filled in."""

import random
from functools import cache
from pathlib import Path
from typing import Any, Self

from pydantic import Field, model_validator

from checklists.cases.macros import substituted
from checklists.cases.model import Step
from checklists.catalog import expander_for
from protocols.errors import BadInputError
from protocols.util.config_files import Strict, read_yaml, validated
from protocols.util.text import did_you_mean


class Question(Strict):
    ask: str
    answer: str
    """An expression over what the stage named."""


class Drill(Strict):
    id: str
    order: int
    title: str
    """The symptom. It must not give the cause away."""
    checklist: str
    """Lends its simulator, templates, patterns and routines."""
    vary: dict[str, list[Any]] = Field(default_factory=dict)
    """The seed picks one item of each list, which stands in for <name>. A mapping gives several names."""
    stage: list[Any]
    """Steps, written as in a case, that play the customer's morning and put the fault in."""
    complaint: str
    task: str
    goal: Any = None
    """An expectation that the wire must meet after the stage."""
    question: Question | None = None
    hints: list[str] = Field(min_length=1)
    lesson: str

    @model_validator(mode="after")
    def _can_be_solved(self) -> Self:
        if not (self.goal or self.question):
            raise ValueError("a drill needs a goal, a question or both")
        return self

    def varied(self, seed: int) -> "Drill":
        chance, details = random.Random(seed), dict[str, Any]()
        for name, items in self.vary.items():
            item = chance.choice(items)
            details |= item if isinstance(item, dict) else {name: item}
        written = self.model_dump(exclude={"order", "vary"}, exclude_none=True)
        return Drill(order=self.order, **substituted(written, details))

    def steps(self, written: list[Any]) -> list[Step]:
        return [validated(Step, step, self.id) for step in expander_for(self.checklist).steps(written)]


@cache
def all_drills() -> list[Drill]:
    paths = Path(__file__).parent.parent.glob("drills/*.yaml")
    drills = (validated(Drill, {"id": path.stem, **read_yaml(path)}, str(path)) for path in paths)
    return sorted(drills, key=lambda drill: drill.order)


def find_drill(name: str) -> Drill:
    by_id = {drill.id: drill for drill in all_drills()}
    if name.lower() not in by_id:
        mend = did_you_mean(name, by_id) or " certdesk drills lists them."
        raise BadInputError(f"There is no drill {name}.{mend}")
    return by_id[name.lower()]
