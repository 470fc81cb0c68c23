"""The load chart's tab, for the protocols whose load can be measured."""

from typing import TYPE_CHECKING

from textual.widget import Widget

if TYPE_CHECKING:
    from checklists.journal.recorder import Recorder


def panes(recorder: "Recorder") -> dict[str, Widget]:
    from protocols.blotter.load_meter import LOAD, LoadRules

    if not any(isinstance(dialect.rules, LoadRules) for dialect in recorder.journal.dialects.values()):
        return {}
    from tui.widgets.load_chart import LoadChart

    return {LOAD: LoadChart(recorder)}
