"""Opening and leaving runs, help and themes."""

from functools import partial
from typing import TYPE_CHECKING

from tui.actions import Action
from tui.preferences import remember_theme
from tui.theme import DARK, LIGHT

if TYPE_CHECKING:
    from tui.screen import ActionScreen
    from tui.start.screen import StartScreen

ORDER = 90


async def _open(screen: "StartScreen") -> None:
    from checklists.catalog import load_checklist
    from tui.app import new_run, stored_run

    if screen.run:
        await screen.certdesk.show(stored_run(screen.run))
    elif screen.checklist:
        await screen.certdesk.show(new_run(load_checklist(screen.checklist.id)))


async def _to_start(screen: "ActionScreen") -> None:
    if await screen.allowed("may_leave"):
        await screen.certdesk.show()


def _help(screen: "ActionScreen") -> None:
    from tui.dialogs.help import Help

    in_use = {action.group for action in screen.available_actions()}
    screen.app.push_screen(Help([action for action in screen.all_actions if action.group in in_use]))


def _switch_theme(screen: "ActionScreen") -> None:
    theme = LIGHT if screen.app.current_theme.dark else DARK
    screen.app.theme = theme.name
    remember_theme(theme)


_anywhere = partial(Action, place="everywhere", group="The app")
ACTIONS = [
    Action(
        "Open",
        _open,
        "enter",
        "Rehearse the chosen checklist, or reopen the chosen run.",
        place="start",
        group="Starting",
        bar="keys",
        label=lambda screen: "Reopen" if screen.run else "Rehearse",
    ),
    Action(
        "Start screen", _to_start, "b", "Close this run. It can be reopened.", "desk traffic", group="The app"
    ),
    _anywhere("Light or dark", _switch_theme, "T", "Switch the theme."),
    _anywhere(
        "Commands",
        lambda screen: screen.app.action_command_palette(),
        "ctrl+p",
        "Search everything that can be done now.",
        bar="keys",
    ),
    _anywhere("Help", _help, "question_mark", "The keys, and what the marks mean.", bar="keys"),
    _anywhere(
        "Quit",
        lambda screen: screen.app.action_quit(),
        "q",
        "Log out and leave. The run is kept.",
        bar="keys",
    ),
]
