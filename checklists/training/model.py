"""A drill as its file has it, and with a seed's details filled in."""

import random
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import Any, Self

from pydantic import Field, model_validator

from checklists.cases.macros import substituted
from checklists.cases.model import Step
from checklists.catalog import expander_for
from checklists.paths import config_folder
from protocols.errors import BadInputError
from protocols.util.config_files import Strict, read_yaml, validated
from protocols.util.text import did_you_mean

_SUFFIXES = (".yaml", ".yml")


class Question(Strict):
    ask: str
    answer: str
    """An expression over what the stage named."""


class Drill(Strict):
    id: str
    order: int = 1000
    title: str
    """The symptom. It must not give the cause away."""
    checklist: str
    """Lends its simulator, templates, patterns and routines."""
    vary: dict[str, list[Any]] = Field(default_factory=dict)
    """The seed picks one item of each list, which stands in for <name>. A mapping gives several names."""
    profile: dict[str, Any] = Field(default_factory=dict)
    """Tables to lay over the simulator's profile, which put a fault in the client's own settings."""
    stage: list[Any]
    """Steps, written as in a case, that play the customer's morning and show the fault."""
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


def user_drills_folder() -> Path:
    return config_folder() / "drills"


def read_drill(path: Path) -> Drill:
    try:
        stamp = path.stat()
    except OSError as error:
        raise BadInputError(f"Cannot read {path}: {error.strerror}.") from None
    return _read(path.absolute(), stamp.st_mtime_ns, stamp.st_size)


@lru_cache(maxsize=1024)
def _read(path: Path, *stamp: int) -> Drill:
    drill = validated(Drill, {"id": path.stem.lower(), **read_yaml(path)}, str(path))
    if drill.checklist.lower().endswith(_SUFFIXES):
        drill.checklist = str(path.parent / drill.checklist)
    if empty := [name for name, items in drill.vary.items() if not items]:
        raise BadInputError(f"{path}: vary.{empty[0]} needs at least one item.")
    return drill


def all_drills(on_problem: Callable[[str], None] = lambda problem: None) -> list[Drill]:
    """The built-in ones and the user's. A file of theirs that cannot be used is passed over."""
    drills = {drill.id: drill for drill in map(read_drill, Path(__file__).parents[1].glob("drills/*.yaml"))}
    for path in sorted(path for path in user_drills_folder().glob("*") if path.suffix.lower() in _SUFFIXES):
        try:
            drill = read_drill(path)
            if drills.setdefault(drill.id, drill) is not drill:
                raise BadInputError(f"{path}: there is a drill {drill.id} already. Rename the file.")
        except BadInputError as error:
            on_problem(str(error))
    return sorted(drills.values(), key=lambda drill: (drill.order, drill.id))


def find_drill(name: str) -> Drill:
    """`name` is a drill's id, or the path of its file."""
    if name.lower().endswith(_SUFFIXES):
        return read_drill(Path(name))
    problems: list[str] = []
    by_id = {drill.id.lower(): drill for drill in all_drills(problems.append)}
    if name.lower() not in by_id:
        mend = did_you_mean(name, by_id) or " certdesk drills lists them."
        raise BadInputError(
            f"There is no drill {name}.{mend}{''.join(f' Not read: {one}' for one in problems)}"
        )
    return by_id[name.lower()]
