"""The states of a step, and the moves between them."""

from enum import Enum, auto


class StepState(Enum):
    DUE = auto()
    """Its turn has come, and nobody has acted."""
    STARTED = auto()
    """It was fired, or the exchange's staff were asked."""
    ACTED = auto()
    """Its request is on the wire, or its action is reported done. Only the expectation is left."""
    PASSED = auto()
    FAILED = auto()
    BLOCKED = auto()


class Move(Enum):
    START = auto()
    ACT = auto()
    PASS = auto()
    FAIL = auto()
    BLOCK = auto()


_ENDINGS = {Move.PASS: StepState.PASSED, Move.FAIL: StepState.FAILED, Move.BLOCK: StepState.BLOCKED}

MOVES: dict[StepState, dict[Move, StepState]] = {
    # A step can pass while it is due: the staff may act on the case's order before they are asked.
    StepState.DUE: {Move.START: StepState.STARTED, Move.ACT: StepState.ACTED, **_ENDINGS},
    StepState.STARTED: {Move.ACT: StepState.ACTED, **_ENDINGS},
    StepState.ACTED: _ENDINGS,
    StepState.PASSED: {},
    StepState.FAILED: {},
    StepState.BLOCKED: {},
}
"""A move that is not listed, such as firing a step twice, changes nothing."""
