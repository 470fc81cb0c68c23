"""What recognition keeps for each case that it still looks for, and when that case is worth a try."""

import sys
from collections import deque

from checklists.cases.model import TRADING
from checklists.monitor.candidate import Candidate
from checklists.monitor.prefilter import Pattern, Patterns
from checklists.monitor.signatures import Signature
from protocols.findings import Finding

FAR = 50_000
"""Of older events a candidate is fed only the changes of connections, and those that share its ids."""
CHAIN_EVENTS = 64


class PendingCase:
    """A case that has not passed yet."""

    def __init__(self, signature: Signature, patterns: Patterns) -> None:
        self.signature = signature
        needs = [[patterns.bits(choices) for choices in step] for step in signature.needs]
        self.needs = needs
        self.patterns = patterns.bits(signature.patterns())
        last_needed = max(index for index, step in enumerate(needs) if step)
        actions = [at for at, step in enumerate(signature.steps[: last_needed + 1]) if step.kind != "expect"]
        self.closing_step = max(actions, default=0)
        """From the last action on, messages come in any order, so any of them may be the last."""
        closing = (choices for step in signature.needs[self.closing_step :] for choices in step)
        self.closing = patterns.bits(set[Pattern]().union(*closing))
        self.distinctive = patterns.bits(signature.distinctive)
        self.peculiar = patterns.bits(signature.peculiar)
        self.replies = patterns.bits({one for one in signature.patterns(own=True) if one.direction == "in"})
        first = next(
            index
            for index, step in enumerate(signature.steps)
            if needs[index] or ((step.wait or step.expect) and not step.setup)
        )
        step = signature.steps[first]
        openers = signature.needs[first][: 1 if step.send or step.session else None]
        idle = {Pattern(min(step.gateways, default=TRADING), "", frozenset({"up"}))}
        self.opening = patterns.bits(set[Pattern]().union(*openers) or idle)
        leaves = [leaf for step in signature.steps if step.expect for leaf in step.expect.leaves()]
        counts = any(leaf.count for leaf in leaves)
        self.streams = any(step.perform for step in signature.steps)
        """Whether it has a stream of orders, so that every try is long."""
        self.one_order = _follows_one_order(signature, self.closing_step)
        """Whether a try need only start from the order that the latest message concerns."""
        self.ignores_other_orders = self.one_order and _follows_one_order(signature, 0)
        self.ignores_other_orders &= not (signature.case.evident or any(leaf.check for leaf in leaves))
        remembered = min(64, (24 if counts else 3) + sum(map(len, needs)) // 2)
        self.openings: deque[int] = deque(maxlen=signature.burst + 1 if signature.burst else remembered)
        self.candidates: dict[int, Candidate | None] = {}
        """By opening. Each is taken further when the judge is next called; None once it is over."""
        self.live: list[Candidate] = []
        """Those so near their end that they are fed each event as it comes."""
        self.nearest: Candidate | None = None
        self.failed = False
        self.faults: deque[Finding] = deque(maxlen=CHAIN_EVENTS)
        """The latest of those that the case forbids."""

    def calls_judge(self, fitting: int, seen: int) -> bool:
        """Whether an event may complete the case, or marks a step that the traffic can have reached."""
        for step in self.needs:
            if any(fitting & self.peculiar & choices for choices in step):
                return True
            if not all(seen & choices for choices in step):
                return False
        return bool(fitting & self.closing)

    def likely_openings(self) -> list[int]:
        """The newest first. A burst can only have begun as many requests ago as it sends."""
        newest_first = list(reversed(self.openings))
        return newest_first[self.signature.burst - 1 :] if self.signature.burst else newest_first

    def events_allowed(self, candidate: Candidate) -> int:
        """How many events a live candidate may sit through. After that, only a closing event wakes it."""
        if candidate.judge.step.timeout:
            return sys.maxsize  # its time bounds it, as in a load test
        return FAR if candidate.judge.wake_at is not None else CHAIN_EVENTS


def _follows_one_order(signature: Signature, closing_step: int) -> bool:
    """Whether the firm sends one order and requests about it, and the case can only end on a report of it."""
    first, *later = [step for step in signature.steps if not step.setup]
    if not (first.send and first.send.name) or first.send.times:
        return False
    order = first.send.name
    for step in later:
        if step.kind not in ("exchange", "expect") and not (step.send and step.send.target == order):
            return False
    return all(
        (leaf.target == order or (step.send and not leaf.target)) and not leaf.silence
        for step in signature.steps[closing_step:]
        if step.expect and not step.setup
        for leaf in step.expect.leaves()
    )
