"""The load chart's tab, for the protocols whose load can be measured."""

from textual.widget import Widget

from checklists.recording import Recording
from protocols.load import LOAD, LoadRules


def panes(recording: Recording) -> dict[str, Widget]:
    if not any(isinstance(dialect.rules, LoadRules) for dialect in recording.journal.dialects.values()):
        return {}
    from tui.widgets.load_chart import LoadChart

    return {LOAD: LoadChart(recording)}
