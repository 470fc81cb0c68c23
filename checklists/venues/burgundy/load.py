"""The load test: sends each stage's orders, and judges the stage's rate, latency and gaps."""

from dataclasses import asdict, dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from checklists.cases.model import TRADING
from checklists.cases.values import Values
from checklists.judge.namespace import Namespace
from protocols.blotter.load_meter import ORDERS_PER_TRADE, LoadRules, Meter, Stage, paced
from protocols.errors import BadInputError
from protocols.events import LOAD, LoadEvent

if TYPE_CHECKING:
    from checklists.runner.desk import Desk

Sender: TypeAlias = Literal["venue", "firm"]

_ORDER_SIZE = 100
_EVENTS_HELD = 50_000
_LEAST_RATE = 0.75
"""The share of its rate that a short stage must keep, on a computer that has other work too.

In a long stage the limit on lateness is far stricter.
"""
_NOTABLE_RATE = 0.9
_TOO_SLOW = {
    "venue": ("the venue did not deliver the rate: it sent {}", "the firm did not keep up: it read {}"),
    "firm": ("the firm did not keep the rate: it sent {}", "the venue did not keep up: it accepted {}"),
}


def sends_load(namespace: Namespace, sender: Sender) -> bool:
    chosen = str(namespace.name("load_sender")).lower()
    if chosen not in ("venue", "firm", "both"):
        raise BadInputError(f"values.load_sender must be venue, firm or both, not {chosen}")
    return chosen in (sender, "both")


def _stage(namespace: Namespace, sender: Sender, rate: int | str, minutes: int | str) -> Stage:
    return Stage(
        sender, int(rate), namespace.number(f"$min({minutes} * 60, load_seconds)"), int(minutes) * 60
    )


async def announce_load(desk: "Desk", namespace: Namespace, rate: str, minutes: str) -> None:
    """Mark the place in the journal from which the venue's stage is measured."""
    desk.recorder.add(LOAD, TRADING, **asdict(_stage(namespace, "venue", rate, minutes)))


async def send_load(desk: "Desk", namespace: Namespace, rate: str, minutes: str) -> None:
    books = [book for name, book in namespace.name("instruments").items() if name.startswith("load")]
    if not books:
        raise BadInputError("The profile has no order book for the load. Add instruments.load1.")
    orders = [_order(book, place) for book in books for place in range(ORDERS_PER_TRADE)]
    for order in orders:
        desk.gateways.check(TRADING, "OrderInsertReq", order)
    stage, attempt, connection = (
        _stage(namespace, "firm", rate, minutes),
        desk.attempt,
        desk.gateways.connection(TRADING),
    )
    desk.recorder.add(LOAD, TRADING, **asdict(stage))
    async for batch in paced(stage.rate, stage.orders):
        if attempt is None or desk.attempt is not attempt or attempt.finished:
            return
        connection.send_all("OrderInsertReq", [orders[number % len(orders)] for number in batch])


def _order(book: Values, place: int) -> dict[str, Any]:
    """Of each ten, eight miss the market and the last takes the one before it, so none is left behind."""
    missing = ORDERS_PER_TRADE - 2
    side, sign = ("Sell", 1) if place % 2 else ("Buy", -1)
    return {
        "orderBook": book.id,
        "side": side,
        "quantity": _ORDER_SIZE,
        "price": book.reference + sign * book.tick * (place + 1 if place < missing else 0),
        "validity": "Session" if place == missing else "FillAndKill",
    }


@dataclass
class _StageRun:
    meter: Meter
    tolerance: Decimal
    lag: float
    position: int
    """How far into the attempt's events the meter has read."""
    shortfall: str | None = None
    """Set when the stage is over; empty if it held."""


def _stage_run(namespace: Namespace, sender: Sender, rate: int, minutes: int) -> _StageRun:
    run: _StageRun | None = namespace.memory.get(LOAD)
    if run is None or (run.meter.stage.sender, run.meter.stage.rate) != (sender, rate):
        rules, since = namespace.dialects[TRADING].rules, run.position if run else 0
        assert isinstance(rules, LoadRules)
        run = namespace.memory[LOAD] = _StageRun(
            Meter(_stage(namespace, sender, rate, minutes), rules, TRADING),
            Decimal(namespace.name("load_tolerance")),
            namespace.number("$load_lag_seconds"),
            since,
        )
    return run


def load_held(namespace: Namespace, sender: Sender, rate: int, minutes: int) -> bool:
    """False while the stage runs. Once it is over, it is True or raises with what fell short."""
    run = _stage_run(namespace, sender, rate, minutes)
    if run.shortfall is None:
        for event in namespace.since(run.position):
            if isinstance(event, LoadEvent):  # what came before it belongs to the last stage
                run.meter = run.meter.afresh()
            run.meter.take(event)
        meter = run.meter
        if len(namespace.events) > _EVENTS_HELD:
            del namespace.events[:-1]  # an hour of load would fill the memory, and the journal has it all
        run.position = namespace.taken
        overdue = meter.first and namespace.now > meter.first + meter.stage.seconds + run.lag
        if not (meter.complete or overdue or meter.disconnects):
            return False
        run.shortfall = "; ".join(_shortfalls(run))
    if run.shortfall:
        raise BadInputError(run.shortfall)
    return True


def _too_slow(meter: Meter) -> str:
    """Names the side that was slow: the sender if the orders left too slowly, and otherwise the receiver."""
    stage = meter.stage
    for flow, words in zip((meter.leaving, meter.arriving), _TOO_SLOW[stage.sender], strict=True):
        if (rate := flow.rate(pardon=stage.seconds / 2)) < stage.rate * _LEAST_RATE:
            return words.format(f"{rate:,.0f} orders a second, not {stage.rate:,}")
    return ""


def _shortfalls(run: _StageRun) -> list[str]:
    meter, stage = run.meter, run.meter.stage
    trades, least = stage.orders // ORDERS_PER_TRADE, 1 - run.tolerance
    [worst] = meter.latencies(1)
    late = max(meter.last - meter.first - stage.seconds, meter.worst_backlog / stage.rate)
    too_slow = _too_slow(meter)
    problems = [
        (meter.disconnects, "the connection closed"),
        (meter.missed, f"{meter.missed:,} numbered events are missing"),
        (meter.refused, f"{meter.refused:,} orders were refused"),
        (meter.unanswered, f"{meter.unanswered:,} orders were not answered"),
        (too_slow, too_slow),
        (
            meter.orders < stage.orders * least,
            f"only {meter.orders:,} of {stage.orders:,} orders came in time",
        ),
        (meter.trades < trades * least, f"only {meter.trades:,} of {trades:,} trades came in time"),
        (late > run.lag, f"the orders fell {late:.1f} s behind the rate"),
        (worst > run.lag, f"an order took {worst:.1f} s"),
    ]
    return [words for found, words in problems if found]


def load_figures(namespace: Namespace) -> str:
    """Those of the latest stage, for the report."""
    run: _StageRun | None = namespace.memory.get(LOAD)
    if run is None:
        raise BadInputError("no load has been measured")
    meter, stage = run.meter, run.meter.stage
    median, most, worst = (f"{seconds * 1000:,.1f}" for seconds in meter.latencies(0.5, 0.99, 1))
    shortened = f" (a rehearsal of {stage.full_seconds:g} s)" if stage.seconds < stage.full_seconds else ""
    dipped = meter.rate < stage.rate * _NOTABLE_RATE
    dip = f" (short of the rate; longest pause {meter.arriving.longest_pause:.2f} s)" if dipped else ""
    return (
        f"{meter.orders:,} of {stage.orders:,} orders and {meter.trades:,} trades "
        f"for {stage.seconds:g} s{shortened}, at {meter.rate:,.0f}/s{dip}, "
        f"{meter.missed:,} events missed, backlog up to {meter.worst_backlog:,}, "
        f"latency median {median} ms, 99% {most} ms, worst {worst} ms"
    )
