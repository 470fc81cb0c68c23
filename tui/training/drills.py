"""Opening the list of drills, and one drill."""

import secrets
from contextlib import AsyncExitStack
from functools import partial

from checklists.api.drill import open_exercise
from checklists.training.model import Drill
from tui.shell import Opener, ScreenBuilder
from tui.training.drill_list import DrillList
from tui.training.drill_screen import DrillScreen

_SEEDS = 10_000


async def drill_list(stack: AsyncExitStack, trainee: str = "") -> ScreenBuilder:
    return partial(DrillList, partial(drill_opener, trainee=trainee))


def drill_opener(drill: Drill, seed: int | None = None, trainee: str = "") -> Opener:
    async def opener(stack: AsyncExitStack) -> ScreenBuilder:
        chosen = secrets.randbelow(_SEEDS) if seed is None else seed
        exercise = await stack.enter_async_context(open_exercise(drill, chosen, trainee=trainee))
        return partial(
            DrillScreen,
            exercise,
            partial(drill_opener, trainee=trainee),
            partial(drill_list, trainee=trainee),
        )

    return opener
