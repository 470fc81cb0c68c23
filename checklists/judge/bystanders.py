"""Reports on orders that are not the attempt's. In a busy session they are nearly all of the traffic.

Once one has been through the judge and changed nothing, the next ones like it cannot either, until something
else happens. They are only kept, in case a later step wants one, and only the newest.
"""

from collections import deque
from collections.abc import Sequence

from checklists.cases.model import ANY, Step
from checklists.judge.correlation import Ids, Ref, kinds
from checklists.judge.expectations import EventNode
from checklists.judge.namespace import Namespace
from checklists.judge.open_step import OpenStep
from protocols.admission import ADMITTED
from protocols.events import Event

KEPT, KEPT_FOR_CONDITIONS = 1000, 20_000
FORGOTTEN_AT_ONCE = 250


class Bystanders:
    def __init__(self, namespace: Namespace, steps: Sequence[Step]) -> None:
        self._namespace = namespace
        counted = any(leaf.kind == "state" for step in steps if step.expect for leaf in step.expect.leaves())
        self._most = (KEPT_FOR_CONDITIONS if counted else KEPT) + FORGOTTEN_AT_ONCE
        self._kept: deque[int] = deque()
        self._like: tuple[str, str] | None = None
        """The gateway and message name of those that are known to change nothing."""
        self._until = 0.0
        self._followed: Ids = frozenset()
        self._kinds: set[str] = set()

    def changes_nothing(self, event: Event) -> bool:
        message = event.message
        if (
            message is None
            or self._like != (event.gateway, message.name)
            or event.direction != "in"
            or event.admission is not ADMITTED
            or event.time >= self._until
        ):
            return False
        namespace = self._namespace
        ids = namespace.dialects[event.gateway].rules.ids(message)
        if ids.isdisjoint(self._followed) and ids.isdisjoint(namespace.sent_ids):
            for kind, _ in ids:
                if kind in self._kinds:
                    return True
        return False

    def recognise(self, event: Event, current: OpenStep, refs: Sequence[Ref], wake_at: float | None) -> bool:
        """Whether an event that no step took is one. `refs` are all that the attempt follows."""
        namespace, message = self._namespace, event.message
        if message is None or event.direction != "in" or not event.admission.counts:
            return False
        if namespace.dialects[event.gateway].dictionary.roles.of(message) != "execution_report":
            return False
        ids = namespace.ids(event)
        if not (ids and ids.isdisjoint(namespace.sent_ids) and all(ids.isdisjoint(ref.ids) for ref in refs)):
            return False
        if current.opened_after < event.number and (id_kinds := _kinds_that_rule_out(event, ids, current)):
            self._like, self._kinds = (event.gateway, message.name), id_kinds
            self._followed = frozenset().union(*(ref.ids for ref in refs))
            self._until = float("inf") if wake_at is None else wake_at
        return True

    def look_again(self) -> None:
        """Something has happened, so the next one must go through the judge."""
        self._like = None

    def keep(self, event: Event, unused: list[Event]) -> None:
        """The event is in `unused` and in the namespace. The oldest bystanders are taken out of both."""
        self._kept.append(event.number)
        if len(self._kept) >= self._most:
            forgotten = {self._kept.popleft() for _ in range(FORGOTTEN_AT_ONCE)}
            for events in (unused, self._namespace.events):
                events[:] = [each for each in events if each.number not in forgotten]


def _kinds_that_rule_out(bystander: Event, ids: Ids, current: OpenStep) -> set[str]:
    """The kinds of id by which a report like this one is plainly of no use to the open step."""
    found, request = kinds(ids), current.context.request
    for node in current.waiting():
        if not isinstance(node, EventNode):
            return set()  # a condition may look at any order
        expect = node.expect
        if expect.line or (expect.gateway, expect.direction) != (bystander.gateway, "in"):
            continue
        if expect.target == ANY or not node.has_seen_nearer(bystander):
            return set()
        if not expect.target:
            found &= kinds(request.ids) if request else set()  # one with none of these may be the answer
    return found
