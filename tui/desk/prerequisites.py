"""What the guide wants arranged before the day, or acknowledged in a case. Nothing waits for either."""

from collections.abc import Mapping
from datetime import UTC, datetime

from checklists.journal.results import ticked_in
from checklists.records import PREREQUISITE
from tui.actions import Action
from tui.desk.run_screen import RunScreen
from tui.dialogs.forms import TickList
from tui.theme import MUTED, line


def prerequisite_actions(screen: RunScreen) -> list[Action]:
    rules = screen.recorder.journal.header.sign_off

    async def confirm() -> None:
        case = screen.chosen_case_id()
        await _tick(screen, f"Confirm {case}", {case: rules.confirmations[case]})

    return [
        Action(
            "Before the day",
            lambda: _tick(screen, "Before the day", rules.prerequisites),
            "D",
            "Tick off what the guide wants arranged beforehand.",
            "The day",
            available=lambda: rules.prerequisites,
        ),
        Action(
            "Confirm understanding",
            confirm,
            "U",
            "Record what the guide asks the client to confirm in this case.",
            "The day",
            available=lambda: screen.chosen_case_id() in rules.confirmations,
        ),
    ]


async def _tick(screen: RunScreen, title: str, items: Mapping[str, str]) -> None:
    before = ticked_in(screen.recorder.journal)
    options = [
        line(
            text, (f"  {datetime.fromtimestamp(before[name], UTC):%Y-%m-%d}" if name in before else "", MUTED)
        )
        for name, text in items.items()
    ]
    done = [place for place, name in enumerate(items) if name in before]
    ticked = await screen.ask(TickList(title, "The report shows what is ticked, and when.", options, done))
    for place, name in enumerate(items if ticked is not None else ()):
        if (now := place in (ticked or ())) != (name in before):
            screen.recorder.add(PREREQUISITE, id=name, done=now)
