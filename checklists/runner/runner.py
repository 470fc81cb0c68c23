"""Taking the tester through one case at a time, whoever does the firm's part."""

import asyncio
from abc import abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import Any, ClassVar

from checklists.cases.model import LOGGED_OFF, LOGGED_ON, Case, Checklist, Step
from checklists.cases.scope import some
from checklists.journal.recorder import Recorder
from checklists.judge.correlation import Ref
from checklists.judge.judge import Judge
from checklists.judge.namespace import Namespace
from checklists.profile.model import Profile
from checklists.records import (
    ATTEMPT,
    CONFIRM,
    DONE,
    NOTE,
    OVERRULE,
    STEP,
    Result,
    Verdict,
)
from checklists.runner.attempt import Attempt, Need, attempt_data
from checklists.runner.attempt_keeper import AttemptKeeper
from checklists.runner.dictionary_gaps import lacking_in_dictionary
from checklists.runner.ids import FreshValues
from checklists.runner.lint import provisional_layouts
from checklists.runner.market_ops import MarketOpsClient, ask_staff
from checklists.runner.prerequisites import Plan, Planner
from checklists.runner.settings import RunSettings
from checklists.runner.stale_price import StalePrice, stale_price
from protocols.errors import BadInputError, CertdeskError, LineError, StorageError
from protocols.events import Event

SETTLE_SECONDS = 0.005  # lets the last step's stragglers arrive, so that they cannot pass this one


class Runner(AttemptKeeper):
    """What a tester can do with a case: begin it, fire and confirm its steps, skip it or overrule it.

    The abstract methods are the firm's side, which is certdesk's own or a watched application's.
    `attended` says that a person is there to ask and to wait. Call `close` last.
    """

    fires: ClassVar[tuple[Need, ...]]
    """The needs of an attempt that `fire` meets."""

    def __init__(
        self,
        checklist: Checklist,
        profile: Profile,
        recorder: Recorder,
        staff: MarketOpsClient | None,
        attended: bool,
    ) -> None:
        super().__init__(checklist, recorder)
        self.checklist, self.profile = checklist, profile
        self.staff, self.attended = staff, attended
        self.fresh = FreshValues(recorder.clock)
        self.settings = RunSettings(checklist, profile, recorder)

    @abstractmethod
    def _logged_on(self) -> dict[str, bool]:
        """Each of the profile's gateways, and whether the firm is logged on to it."""

    @abstractmethod
    def _new_judge(self, plan: Plan, namespace: Namespace) -> Judge: ...

    @abstractmethod
    async def _prepare_attempt(self, *, continuing: bool) -> None:
        """An attempt is about to be planned. With `continuing`, it needs what the last one left."""

    @abstractmethod
    async def _do_step(self, attempt: Attempt, changes: Mapping[str, Any]) -> None:
        """Record that the current step is fired, and do it."""

    def namespace(self, refs: Mapping[str, Ref] | None = None, case_id: str = "") -> Namespace:
        profile, recorder = self.settings.profile_for(case_id), self.recorder
        namespace = Namespace(self.checklist, profile, recorder.journal.dialects, recorder.blotter, refs)
        namespace.now, namespace.firm_called = recorder.clock(), recorder.journal.header.firm_called
        return namespace

    def _planner(self) -> Planner:
        lines = {name: LOGGED_ON if up else LOGGED_OFF for name, up in self._logged_on().items()}
        return Planner(self.checklist, {**self.states, **lines}, lines)

    def _continuing(self, case: Case) -> Attempt | None:
        last = self.attempt
        return (
            last if last and last.case.id == case.continues and last.judge.verdict is Verdict.PASSED else None
        )

    def _plan(self, case: Case) -> tuple[Plan, dict[str, Ref]]:
        if last := self._continuing(case):
            refs = {name: Ref.restored(ref.stored()) for name, ref in last.judge.namespace.refs.items()}
            return self._planner().plan(case, continuing=True), refs
        return self._planner().plan(case), {}

    def preview(self, case_id: str) -> Attempt:
        """The attempt that `begin` would make now, to look at. Nothing is recorded."""
        case = self.checklist.case(case_id)
        return self._new_attempt(case, *self._plan(case))

    def _new_attempt(self, case: Case, plan: Plan, refs: Mapping[str, Ref]) -> Attempt:
        namespace = self.namespace(refs, case.id)
        started = namespace.now
        return Attempt(case, self._new_judge(plan, namespace), started)

    async def begin(self, case_id: str) -> Attempt:
        """Start a case, or start it again."""
        case = self.checklist.case(case_id)
        self.abandon()
        return await self._begin(case)

    async def _begin(self, case: Case, restarts: int = 0) -> Attempt:
        async with self._firing:
            await self.recorder.caught_up()
            await self._prepare_attempt(continuing=self._continuing(case) is not None)
            plan, refs = self._plan(case)
            attempt = self._new_attempt(case, plan, refs)
            attempt.number = self.recorder.attempt = self.recorder.journal.count + 1
            attempt.restarts, data = restarts, attempt_data(case, plan, refs, attempt.judge.namespace)
            try:
                self.recorder.record([begun := Event(ATTEMPT, attempt.started, data=data)])
            except StorageError:
                self.recorder.attempt = 0
                raise
            attempt.judge.take([begun])
            self._hold(attempt)
        dialects, gateways = self.recorder.journal.dialects, self.profile.gateways
        theirs = {name: dialects[name] for name, settings in gateways.items() if settings.dictionary}
        if obstacle := plan.obstacle or lacking_in_dictionary(plan.steps, theirs):
            self._problem(obstacle, blocked=True)
        return attempt

    async def fire(self, changes: Mapping[str, Any] | None = None, *, by_hand: bool = False) -> None:
        """Do the current step, and return without waiting for its outcome. `changes` edit what is sent.

        `by_hand` marks the message as one that the tester composed in place of the step's own.
        For the staff's step, this presses the simulator's button; at a real venue it is the tester's word
        that they have acted. When attended, a message that may not be sent raises, and the step stays due.
        """
        attempt = self._open_attempt
        if attempt is None or attempt.needs not in self.fires or self.busy:
            return
        index = attempt.index
        async with self._firing:
            await asyncio.sleep(SETTLE_SECONDS)
            if not self._at(attempt, index):
                return
            try:
                attempt.by_hand = by_hand
                await self._do_step(attempt, changes or {})
            except StorageError:
                raise
            except CertdeskError as error:
                if (
                    self.attended
                    and attempt.step.send
                    and not attempt.judge.fired
                    and not isinstance(error, LineError)
                ):
                    raise
                if self._at(attempt, index):
                    self._problem(str(error), blocked=not isinstance(error, LineError))
            finally:
                self._review_soon()

    async def _do_staffs_step(self, attempt: Attempt, evaluate: Callable[[Any, Namespace], Any]) -> None:
        call, index = attempt.step.exchange, attempt.index
        if not self.staff and not self.attended:
            raise BadInputError(f"The exchange's staff are needed: {attempt.say(index)}")
        self.recorder.add(STEP, index=index, by_tester=not self.staff)
        if call and self.staff:
            await ask_staff(self.staff, call.action, evaluate(call.arguments, attempt.judge.namespace))
        if self._at(attempt, index):
            self.recorder.add(DONE, index=index, by_tester=not self.staff)

    def confirm(self, yes: bool, evidence: Sequence[int] | None = None) -> None:
        """Answer the current step's question. A step done by hand has `evidence`, or else `attachable()`."""
        attempt = self._open_attempt
        if attempt is None or attempt.needs != "confirm":
            return
        if evidence is None:
            evidence = [event.number for event in self.attachable()]
        elif wrong := [number for number in evidence if not self._is_message(number)]:
            raise BadInputError(f"The run has no message numbered {wrong[0]}.")
        attached = {"evidence": sorted(set(evidence))} if evidence else {}
        self.recorder.add(CONFIRM, index=attempt.index, yes=yes, **attached)

    def attachable(self) -> list[Event]:
        """The messages that a step done by hand takes as its evidence, unless the tester chooses."""
        return self._open_attempt.attachable() if self._open_attempt else []

    def _is_message(self, number: int) -> bool:
        journal = self.recorder.journal
        return 0 < number <= journal.count and journal.event(number).message is not None

    def caveat(self, case_id: str) -> str:
        """A warning for a case that uses a layout which no public source gives, and nothing for any other."""
        names = provisional_layouts(self.checklist.case(case_id), self.recorder.journal.dialects)
        return f"Provisional here: {some(names, 4)}. {self.checklist.caveat}".strip() if names else ""

    def stale_price(self) -> StalePrice | None:
        """An instrument whose reference price the market has left, with a price to put in its place."""
        attempt, since = self.attempt, max(self.settings.changed_at, self._staff_acted_at)
        profile = self._open_attempt.judge.namespace.profile if self._open_attempt else self.profile
        # A case with fixed prices may have had the staff build a book far from the reference.
        by_feed = attempt is None or any(step.resting for step in attempt.judge.steps)
        instruments = profile.names(self.checklist)["instruments"]
        return stale_price(instruments, self.recorder.blotter, since, by_feed=by_feed)

    def give_up(self) -> None:
        """Stop waiting, and fail the current step on what has come so far."""
        self._problem("")

    async def run_rest(self) -> None:
        """Fire every remaining step. When attended, it waits wherever the staff or the tester must act."""
        attempt = self._open_attempt
        while attempt and self._open_attempt is attempt:
            needs = "waiting" if self.busy else attempt.needs
            if needs in self.fires and (needs == "fire" or self.staff or not self.attended):
                await self.fire()
            elif needs == "confirm" and not self.attended:
                self._problem(
                    f"A person must confirm: {attempt.results[attempt.index].expected}", blocked=True
                )
            else:
                await self._next_move()
            if attempt.restart_reason:
                while self._restarting:
                    await self._next_move()
                again = self._open_attempt
                attempt = again if again and again.restarts == attempt.restarts + 1 else None
        if self.recorder.failure:
            raise StorageError(self.recorder.failure)

    async def run_case(self, case_id: str) -> Result:
        attempt = await self.begin(case_id)
        await self.run_rest()
        if attempt.restart_reason and self.attempt and self.attempt.case is attempt.case:
            attempt = self.attempt
        return attempt.result(self.recorder.clock())

    def skip(self, case_id: str, reason: str) -> None:
        if not reason.strip():
            raise BadInputError("Skipping a case needs a reason.")
        case, now = self.checklist.case(case_id), self.recorder.clock()
        result = Result(case=case.id, verdict=Verdict.SKIPPED, reason=reason, started=now, ended=now)
        if (attempt := self.attempt) and attempt.case.id == case.id:
            if attempt.number and any(step.status != "pending" for step in attempt.results):
                result = attempt.result(now).model_copy(update={"verdict": Verdict.SKIPPED, "reason": reason})
                if attempt is self._open_attempt and not attempt.finished:
                    self._conclude(attempt, result)
                    self.attempt = None
                    return
            self.abandon()
            self.attempt = None
        self._record_result(case, result)

    def note(self, case_id: str, text: str) -> None:
        """An empty `case_id` is a note on the whole run."""
        self.recorder.add(NOTE, case=case_id, text=text)

    def overrule(self, case_id: str, verdict: Verdict, reason: str) -> None:
        if not reason.strip():
            raise BadInputError("Overruling the judge needs a reason.")
        if self.recorder.results.case(case_id).judged is Verdict.NOT_RUN:
            raise BadInputError(f"{case_id} has no verdict to overrule. Run it first.")
        self.recorder.add(OVERRULE, case=case_id, verdict=verdict, reason=reason)

    async def play(self, steps: list[Step]) -> Judge:
        """Fire steps that belong to no case, and so leave no verdict in the run."""
        last = self.attempt
        attempt = self._new_attempt(Case(id="-", title="", steps=steps), Plan(steps, len(steps)), {})
        self._hold(attempt)
        await self.run_rest()
        self.attempt = last
        return attempt.judge
