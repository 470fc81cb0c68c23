"""One try at a drill: its set-up is played on a desk, and what the trainee does next is judged."""

from checklists.judge.judge import Judge
from checklists.judge.namespace import Namespace
from checklists.records import ByHandEvent, Verdict
from checklists.runner.desk import Desk
from checklists.training.model import Drill
from checklists.training.settings import ClientSettings
from protocols.errors import CertdeskError
from protocols.events import Event, Key
from protocols.message import to_decimal, to_text

DRILL = "drill"


class DrillEvent(Event):
    """The customer's call, a hint or an answer. It is for the transcript, and the panes do not show it."""

    __slots__ = ()
    KIND = DRILL
    text = Key("")


class Exercise:
    """The desk must be unattended, or it would mend a lost line by itself."""

    def __init__(self, drill: Drill, seed: int, desk: Desk, settings: ClientSettings, trainee: str) -> None:
        self.written, self.drill, self.seed = drill, drill.varied(seed), seed
        self.desk, self.settings, self.trainee = desk, settings, trainee
        self.began = 0.0
        """When the customer called."""
        self.wrong_answers = 0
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
        self.began = recorder.clock()
        self._note(f"Customer: {self.words(drill.complaint)} Task: {self.words(drill.task)}")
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
        if self.hints_taken < len(self.drill.hints):
            self.hints_taken += 1
            self._note(f"Hint {self.hints_taken}: {self.hints[-1]}")

    def answer(self, given: str) -> bool:
        """Letter case, spaces around it and a number's separators do not matter."""
        assert self.drill.question and self._namespace
        wanted, given = to_text(self._namespace.value(self.drill.question.answer)), given.strip()
        number = to_decimal(given.replace(",", "").replace(" ", ""))
        right = given.lower() == wanted.lower() or (number is not None and number == to_decimal(wanted))
        self.answered |= right
        self.wrong_answers += not right
        self._note(f"Answered {given}, which is {'right' if right else 'wrong'}.")
        return right

    def _note(self, text: str) -> None:
        """For the transcript."""
        self.desk.recorder.add(DRILL, text=text)
