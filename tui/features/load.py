"""The load chart's tab, for the protocols whose load can be measured."""

from typing import TYPE_CHECKING

from textual.widget import Widget

if TYPE_CHECKING:
    from checklists.recording import Recording


def panes(recording: "Recording") -> dict[str, Widget]:
    from protocols.load import LOAD, LoadRules

    if not any(isinstance(dialect.rules, LoadRules) for dialect in recording.journal.dialects.values()):
        return {}
    from tui.widgets.load_chart import LoadChart

    return {LOAD: LoadChart(recording)}
