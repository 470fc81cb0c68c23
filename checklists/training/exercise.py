"""One try at a drill: its set-up is played on a desk, and what the trainee does next is judged."""

from checklists.judge.judge import Judge
from checklists.judge.namespace import Namespace
from checklists.records import ByHandEvent, Verdict
from checklists.runner.desk import Desk
from checklists.training.model import Drill
from protocols.errors import CertdeskError
from protocols.events import Event
from protocols.message import to_decimal, to_text


class Exercise:
    """The desk must be unattended, or it would mend a lost line by itself."""

    def __init__(self, drill: Drill, seed: int, desk: Desk) -> None:
        self.drill, self.seed, self.desk = drill.varied(seed), seed, desk
        self.hints_taken = 0
        self.answered = self.drill.question is None
        self._namespace: Namespace | None = None
        self._judge: Judge | None = None

    async def stage(self) -> None:
        drill, recorder = self.drill, self.desk.recorder
        played = await self.desk.play(drill.steps(drill.stage))
        if played.verdict is not Verdict.PASSED:
            raise CertdeskError(f"The drill could not be set up. {played.reason}")
        self._namespace = played.namespace
        self.desk.staff = None  # from here on, the exchange's part is the trainee's
        if drill.goal:
            goal = drill.steps([{"do": drill.task, "expect": drill.goal, "allows": ["refusal", "drop"]}])
            self._judge = Judge(goal, self.desk.namespace(played.namespace.refs), recorder.clock())
            recorder.judges.append(self._take)

    def _take(self, event: Event) -> None:
        """All that the trainee sends by hand is for the goal, so the judge is not told which those are."""
        if self._judge and not isinstance(event, ByHandEvent):
            self._judge.take([event])

    @property
    def staged(self) -> bool:
        return self._namespace is not None

    @property
    def mended(self) -> bool:
        """Whether the wire has shown all that the drill asks of it."""
        return self.staged and (self._judge is None or self._judge.verdict is Verdict.PASSED)

    @property
    def solved(self) -> bool:
        return self.mended and self.answered

    def words(self, sentence: str) -> str:
        """One of the drill's sentences, with this try's ids and figures."""
        return (self._namespace or self.desk.namespace()).text(sentence)

    @property
    def hints(self) -> list[str]:
        """Those taken so far."""
        return [self.words(hint) for hint in self.drill.hints[: self.hints_taken]]

    def take_hint(self) -> None:
        self.hints_taken = min(self.hints_taken + 1, len(self.drill.hints))

    def answer(self, given: str) -> bool:
        """Letter case, spaces around it and a number's separators do not matter."""
        assert self.drill.question and self._namespace
        wanted, given = to_text(self._namespace.value(self.drill.question.answer)), given.strip()
        number = to_decimal(given.replace(",", "").replace(" ", ""))
        right = given.lower() == wanted.lower() or (number is not None and number == to_decimal(wanted))
        self.answered |= right
        return right
