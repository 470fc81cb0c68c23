"""Whether a run is as it was recorded: its hash chain holds, and its messages earn the stored verdicts."""

from dataclasses import asdict, dataclass, field
from typing import Any, Literal

from checklists.journal.seal import BrokenSealError
from checklists.journal.store import Journal
from checklists.judge.replay import judge_again
from checklists.records import AttemptEvent, Result, Verdict, VerdictEvent
from protocols.errors import CertdeskError

_MOST_NAMED = 5


@dataclass
class Verification:
    digest: str
    events: int
    unsealed: int
    """How many of the events were stored in format 1, which has no chain."""
    problems: list[str] = field(default_factory=list)
    judged_again: int = 0
    """How many verdicts were worked out again from the stored messages."""
    not_judged_again: int = 0
    """How many could not be: those of format 1, and those of cases that were recognised in traffic."""

    @property
    def state(self) -> Literal["intact", "unsealed", "altered"]:
        if self.problems:
            return "altered"
        return "unsealed" if self.unsealed or not self.digest else "intact"

    def __str__(self) -> str:
        if self.problems:
            return f"NOT as it was recorded. {' '.join(self.problems)}"
        if not self.digest:
            return "Unsealed: it was stored in format 1, which cannot show whether it was changed."
        if self.unsealed:
            return f"Unsealed up to event {self.unsealed}, where changes would not show. Intact after it."
        again = f" Verdicts judged again and confirmed: {self.judged_again}." if self.judged_again else ""
        rest = f" Not judged again: {self.not_judged_again}." if self.not_judged_again else ""
        return f"Intact: {self.events:,} events match their hash chain.{again}{rest}"

    def to_json(self) -> dict[str, Any]:
        return {**asdict(self), "digest": self.digest or None, "state": self.state}


def verify(journal: Journal, digest: str = "") -> Verification:
    """`digest` is one that the run had at some time, as printed in an earlier report."""
    found = Verification(journal.digest, journal.count, journal.unsealed)
    if journal.sealed and journal.format < 2:
        found.problems.append("Its format number was changed.")
    elif journal.sealed:
        wanted = seen = bytes.fromhex(digest)
        try:
            for _, link in journal.chain():
                seen = b"" if link == wanted else seen
        except BrokenSealError as error:
            found.problems.append(str(error))
        else:
            found.problems += ["It never had the digest given."] if seen else []
    elif digest or "sign_off" in journal.header.model_fields_set:  # format 1 had no such key
        found.problems.append("Its seal was removed.")
    try:
        _check_verdicts(journal, found)
    except (
        CertdeskError,
        ValueError,
        TypeError,
        KeyError,
        AttributeError,
    ) as error:  # altered data may be anything
        cause = str(error).partition("\n")[0]
        found.problems.append(f"Its messages cannot be judged again: {cause}")
    return found


def _check_verdicts(journal: Journal, found: Verification) -> None:
    """This catches a changed verdict even if whoever changed it worked out the chain afresh."""
    stored = [event.result for event in journal.of_type(VerdictEvent)]
    decided = [result for result in stored if result.verdict not in (Verdict.NOT_RUN, Verdict.SKIPPED)]
    attempts = {one.number: one for one in journal.of_type(AttemptEvent)}
    can_judge = decided and any(one.inputs for one in attempts.values())
    again = {one.attempt: new for one, new in judge_again(journal)} if can_judge else {}
    wrong = []
    for result in decided:
        begun = attempts.get(result.attempt)
        attempted = begun.case == result.case if begun else result.span and journal.header.mode != "desk"
        if attempted and (new := again.get(result.attempt)):
            found.judged_again += 1
            wrong += _difference(result, new)
        elif result.verdict is Verdict.PASSED and not attempted:
            wrong.append(f"{result.case} is stored as passed, but was never attempted.")
        else:
            found.not_judged_again += 1
    found.problems += wrong[:_MOST_NAMED]
    if len(wrong) > _MOST_NAMED:
        found.problems.append(f"{len(wrong) - _MOST_NAMED} more verdicts differ.")


def _difference(stored: Result, again: Result) -> list[str]:
    if stored.verdict is not again.verdict:
        return [f"{stored.case} is stored as {stored.verdict}, but its events make it {again.verdict}."]
    vouched = [[step.confirmed for step in result.steps] for result in (stored, again)]
    if stored.verdict is Verdict.PASSED and vouched[0] != vouched[1]:
        return [f"{stored.case} is stored with other steps on the tester's word than its events show."]
    return []
