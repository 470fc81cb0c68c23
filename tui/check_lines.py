"""The check before the call, as lines for the terminal and the app."""

from collections.abc import AsyncGenerator, Iterator
from contextlib import aclosing

from rich.text import Text

from checklists.api.check import Check
from checklists.cases.scope import some
from checklists.preflight.connectivity import STAGES, Finding
from checklists.preflight.readiness import gap_words
from checklists.runner.sessions.passwords import Prompt
from tui.theme import BAD, GOOD, IN, MUTED, WARN, line


async def check_lines(check: Check, prompt: Prompt | None) -> AsyncGenerator[tuple[int, Text], None]:
    """Do the check, and tell it as it goes: each line with its indent."""
    kind = ("rehearsal", IN) if check.profile.rehearsal else ("real venue", f"bold {BAD}")
    yield 0, line((f"{check.checklist.title}, ", "bold"), kind, (". No order is sent.", MUTED))
    async with aclosing(check.run(prompt)) as findings:
        async for found in findings:
            for each in _gateway_lines(found):
                yield each
    if check.run_with_reports:
        yield 0, line((f"! Reports on orders came: certdesk open --run {check.run_with_reports}", WARN))
    yield 0, line(("Cases", "bold"), f"  {len(check.cases)} of {len(check.checklist.cases)} in scope")
    for key, stopped in check.missing.items():
        yield 2, line((f"✗ {gap_words(key)}", BAD), f", which stops {some(stopped)}.")
    advice = "→ Fill these in, or leave those cases out under scope."
    yield 2, line(advice if check.missing else ("✓ the profile gives all that they need", GOOD))
    yield 0, line(("Ready.", f"bold {GOOD}") if check.ready else ("Not ready.", f"bold {BAD}"))


def _gateway_lines(found: Finding) -> Iterator[tuple[int, Text]]:
    mark, style = ("!", WARN) if found.secondary else ("✗", BAD)
    stages = [(f"✓ {STAGES[stage]}  ", GOOD) for stage in found.passed]
    stages += [(f"{mark} {STAGES[found.failed]}", style)] if found.failed else []
    if not found.secondary:
        yield 0, line((found.gateway, "bold"), f"  {found.address}")
    yield 2, line((f"secondary {found.address}  " * found.secondary, MUTED), *stages, (found.remark, MUTED))
    if found.failed:
        yield 4, line((f"{found.reason[:1].upper()}{found.reason[1:].rstrip('.')}.", style))
    if found.advice:
        yield 4, line(f"→ {found.advice}")
    for note in found.notes:
        yield 4, line((f"! {note}", WARN))
