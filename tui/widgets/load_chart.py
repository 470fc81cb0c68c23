"""The load test as it runs: rate, backlog and latency over every stage of the attempt."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from math import ceil
from typing import NamedTuple

from rich.text import Text
from textual.widget import Widget

from checklists.journal.recorder import Recorder
from checklists.records import VerdictEvent
from protocols.blotter.load_meter import LoadRules, Meter, Sample, Stage
from protocols.events import Event, LoadEvent
from tui.theme import BAD, GOOD, ID, IN, MUTED, WARN, fitted, line
from tui.widgets.listening import Listener

BLOCKS = " ▁▂▃▄▅▆▇█"
LABEL_WIDTH, VALUE_WIDTH = 8, 9
WIDEST_SAMPLE = 3


class Series(NamedTuple):
    label: str
    unit: str
    colour: str
    least_scale: float
    """Keeps harmless noise from filling the chart."""
    of: Callable[[Meter, Sequence[Sample]], float]
    looks_back: float = 0.0
    """Seconds before a column that count towards it, since messages arrive in bursts."""


def _rate(meter: Meter, samples: Sequence[Sample]) -> float:
    return sum(sample.orders for sample in samples) / (len(samples) * meter.sample_seconds)


SERIES = (
    Series("Rate", "/s", IN, 1, _rate, looks_back=0.4),
    Series("Backlog", "", WARN, 100, lambda _, samples: max(sample.backlog for sample in samples)),
    Series("Latency", " ms", ID, 50, lambda _, samples: max(sample.latency for sample in samples) * 1000),
)


class LoadChart(Widget):
    """It measures the run's events for itself, in the same way as the judge."""

    DEFAULT_CSS = "LoadChart { height: 1fr; text-wrap: nowrap; text-overflow: ellipsis; }"

    def __init__(self, recorder: Recorder) -> None:
        super().__init__()
        self._listener = Listener(self, recorder, self._on_events)
        self._recorder = recorder
        self.meters: list[Meter] = []
        self._attempt = 0
        self._measuring = self._changed = False

    def on_mount(self) -> None:
        self._listener.start()

    def on_unmount(self) -> None:
        self._listener.stop()

    def _on_events(self, events: list[Event]) -> None:
        for event in events:
            if isinstance(event, LoadEvent):
                self._begin(event)
            elif self._measuring:
                self.meters[-1].take(event)
                self._measuring = not isinstance(event, VerdictEvent) and not self.meters[-1].complete
                self._changed = True

    def _begin(self, event: LoadEvent) -> None:
        rules = self._recorder.journal.dialects[event.gateway].rules
        if isinstance(rules, LoadRules):
            stage = Stage(event.sender, event.rate, event.seconds, event.full_seconds)
            earlier = self.meters if event.attempt == self._attempt else []
            self.meters, self._attempt = [*earlier, Meter(stage, rules, event.gateway)], event.attempt
            self._measuring = self._changed = True

    def catch_up(self) -> None:
        if self._changed:
            self._changed = False
            self.refresh()

    def render(self) -> Text:
        if not self.meters:
            return line(("A load test draws its rate, backlog and latency here.", MUTED))
        room = max(self.size.width - LABEL_WIDTH - VALUE_WIDTH - 1, 1)
        shown = self.meters[-max(room // 4, 1) :]
        columns = min((room + 1) // len(shown) - 1, max(map(_planned_samples, shown)) * WIDEST_SAMPLE)
        height, spare = divmod(max(self.size.height - 2, len(SERIES)), len(SERIES))
        bands = (_band(one, shown, columns, height + (place < spare)) for place, one in enumerate(SERIES))
        rows = [row for band in bands for row in band]
        names = " ".join(fitted(_name(meter.stage, columns), columns) for meter in shown)
        axis = line((fitted("Stage", LABEL_WIDTH + VALUE_WIDTH + 1) + names, MUTED))
        return Text("\n").join([_headline(shown[-1]), *rows, axis])


def _planned_samples(meter: Meter) -> int:
    return max(ceil(meter.stage.seconds / meter.sample_seconds - 1e-9), 1)


def _name(stage: Stage, columns: int) -> str:
    choices = (f"{stage.rate:,}/s from the {stage.sender}", f"{stage.rate} {stage.sender}", str(stage.rate))
    return next((words for words in choices if len(words) <= columns), f"{stage.rate / 1000:g}k")


def _headline(meter: Meter) -> Text:
    stage, faults = meter.stage, meter.missed + meter.refused
    return line(
        (f"{meter.orders:,}/{stage.orders:,} {stage.sender} orders", GOOD if meter.complete else "bold"),
        f"  {meter.trades:,} trades  ",
        (f"{faults:,} lost", BAD if faults else ""),
        (f"  {stage.seconds:g} s", MUTED),
        (f" in place of {stage.full_seconds:g} s" if stage.seconds < stage.full_seconds else "", MUTED),
    )


def _values(series: Series, meter: Meter, columns: int) -> list[float]:
    """One for each column that the stage has reached. A sample that is still filling is left out."""
    planned = _planned_samples(meter)
    samples = meter.samples if meter.complete and len(meter.samples) <= planned else meter.samples[:-1]
    total = max(planned, len(samples))
    starts = [column * total // columns for column in range(columns + 1)]
    back = int(series.looks_back / meter.sample_seconds)
    return [
        series.of(meter, samples[max(start - back, 0) : max(end, start + 1)])
        for start, end in pairwise(starts)
        if start < len(samples)
    ]


def _band(series: Series, meters: list[Meter], columns: int, height: int) -> list[Text]:
    """One series as bars `height` lines tall, with its latest value and, where there is room, its peak."""
    stages = [_values(series, meter, columns) for meter in meters]
    values = [value for stage in stages for value in stage] or [0.0]
    scale = max(*values, series.least_scale)
    # With several lines, the top half-line stays empty to keep the bands apart.
    eighths = height * 8 - (4 if height > 1 else 1)
    captions = [(series.label, values[-1], "bold"), ("  peak", max(values), MUTED)][:height]
    rows = []
    for row in range(height):
        floor = (height - 1 - row) * 8
        bars = (
            "".join(BLOCKS[min(max(max(round(v / scale * eighths), 1) - floor, 0), 8)] for v in stage)
            for stage in stages
        )
        caption: tuple[str, str] = (" " * (LABEL_WIDTH + VALUE_WIDTH), "")
        if (place := row - (height - len(captions))) >= 0:
            label, value, style = captions[place]
            figure = fitted(f"{value:,.0f}{series.unit}", VALUE_WIDTH, right=True)
            caption = (fitted(label, LABEL_WIDTH) + figure, style)
        rows.append(line(caption, " ", (" ".join(bar.ljust(columns) for bar in bars), series.colour)))
    return rows
