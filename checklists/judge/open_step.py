"""The step in hand: its state, the request that it waits for or has seen, and its expectation."""

from checklists.cases.model import ANY, Expect, Step
from checklists.judge.expectations import Context, EventNode, Node, build
from checklists.judge.namespace import Namespace
from checklists.judge.states import MOVES, Move, StepState
from protocols.dictionary.model import Role
from protocols.events import Event

CONNECTION_AFTER = {"connect": "connected", "logon": "up", "logout": "closed", "drop": "closed"}
"""The state in which each session action leaves its connection."""


def expectation(step: Step, namespace: Namespace) -> Expect | None:
    """What the step says, or for a session step that says nothing, the plain outcome of its action."""
    session = step.session
    if step.expect or session is None or session.action not in CONNECTION_AFTER:
        return step.expect
    line = Expect.model_validate(
        {"kind": "line", "gateway": session.gateway, "line": CONNECTION_AFTER[session.action]}
    )
    dialect = namespace.dialects.get(session.gateway)
    if session.action != "logon" or not (dialect and dialect.dictionary.with_role("logon", "venue")):
        return line
    answer = Expect(gateway=session.gateway, role="logon", refused=False, means="the logon is accepted")
    return Expect(kind="sequence", children=[answer, line])


def session_role(step: Step, namespace: Namespace) -> Role | None:
    """The role of the message that a session step sends, if its protocol has one for it."""
    session = step.session
    if session is None or session.action not in ("logon", "logout"):
        return None
    role: Role = "logon" if session.action == "logon" else "logout"
    dialect = namespace.dialects.get(session.gateway)
    return role if dialect and dialect.dictionary.with_role(role, "firm") else None


def leaves_no_trace(step: Step) -> bool:
    """Whether the wire cannot show the step's action, so that the runner or the tester must report it."""
    if step.exchange and step.expect:
        return all(leaf.silence or leaf.kind == "state" for leaf in step.expect.leaves())
    resets = step.session is not None and step.session.action == "set_sequence"
    return bool(resets or step.exchange or step.perform or step.question)


class OpenStep:
    def __init__(self, step: Step, context: Context, opened_after: int) -> None:
        self.step, self.context = step, context
        self.opened_after = opened_after
        """The journal number of the last event before its turn came."""
        self.expect = expectation(step, context.namespace)
        self.state = StepState.DUE
        self.reached = StepState.DUE
        """The last state before it ended."""
        self.opened_at = self.progress_at = context.namespace.now
        self.trigger: EventNode | None = None
        """Recognises the firm's request, if the step has one that must be seen."""
        self.request: Event | None = None
        self.root: Node | None = None
        """None until the step begins to look for its expectation."""
        self.wait_until: float | None = None
        self.attached: list[int] = []
        """The journal numbers of the messages that the tester gave as evidence."""

    def move(self, move: Move) -> bool:
        """Whether the table allows the move, and so it was made."""
        state = MOVES[self.state].get(move)
        if state is None:
            return False
        self.state = state
        if move in (Move.START, Move.ACT):
            self.reached = state
        return True

    def await_send(self) -> None:
        send = self.step.send
        assert send
        keys = {"message": [send.message], "fields": send.must, "for": send.target or ANY}
        self._await({**keys, "check": send.check, "means": send.means, "gateway": send.gateway})

    def await_session_message(self, role: Role) -> None:
        session = self.step.session
        assert session
        self._await({"role": role, "fields": session.must, "gateway": session.gateway})

    def _await(self, keys: dict[str, object]) -> None:
        self.trigger = EventNode(Expect.model_validate({**keys, "direction": "out"}), self.context)
        self.trigger.any_admission = self._expects_objection()

    def _expects_objection(self) -> bool:
        """Whether the request may be faulty on purpose, so that it counts even if a session refuses it."""
        dialects = self.context.namespace.dialects

        def objects(leaf: Expect) -> bool:
            messages = dialects[leaf.gateway].dictionary.messages if leaf.gateway in dialects else {}
            specs = (messages[name] for name in leaf.message if name in messages)
            says_no = any(spec.role or (spec.refusal and not spec.refusal.when) for spec in specs)
            return bool(says_no or leaf.refused or leaf.silence or leaf.line == "closed")

        return bool(self.step.expect and any(map(objects, self.step.expect.leaves())))

    def begin_looking(self) -> None:
        if self.expect:
            self.root = build(self.expect, self.context)
            self.root.poll(self.context.namespace.now)

    def waiting(self) -> list[Node]:
        return list(self.root.waiting()) if self.root else []

    def evidence(self) -> list[Event]:
        return [*([self.request] if self.request else []), *(self.root.evidence if self.root else [])]

    def matches(self) -> list[tuple[Expect, Event]]:
        request = [(self.trigger.expect, self.request)] if self.trigger and self.request else []
        return request + (self.root.matches() if self.root else [])
