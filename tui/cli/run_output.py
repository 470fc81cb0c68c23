"""Running cases with nobody there: a line for each, a progress bar on a terminal, and the outcome."""

import argparse
import sys

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn
from rich.text import Text

from checklists.api.desk import open_desk
from checklists.cases.scope import in_scope
from checklists.profile.model import DEFAULT_PACE
from checklists.records import Result, Verdict
from checklists.reports import write_report
from checklists.reports.incidents import findings_in
from checklists.runner.desk import Desk
from protocols.errors import BadInputError
from protocols.util.text import visible
from tui.cli.arguments import at_terminal, checklist_and_profile
from tui.cli.password_prompt import ask_password

_STYLES = {Verdict.PASSED: "green", Verdict.FAILED: "bold red", Verdict.BLOCKED: "yellow"}


async def run_cases(arguments: argparse.Namespace) -> int:
    checklist, profile = checklist_and_profile(arguments)
    if profile and (arguments.lively or arguments.seed is not None):
        raise BadInputError(
            "--lively and --seed are for the built-in simulator. Give them to certdesk sim instead."
        )
    named = [checklist.case(name) for name in arguments.cases]
    cases = named or in_scope(checklist, profile.scope if profile else {})
    out, errors = Console(highlight=False, soft_wrap=True, quiet=arguments.json), Console(stderr=True)
    columns = (
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        MofNCompleteColumn(),
        TimeElapsedColumn(),
    )
    bar = Progress(*columns, console=out if out.is_terminal and not out.quiet else errors, transient=True)
    bar.disable = not bar.console.is_terminal
    distinct = list({case.id: case for case in named}.values()) or None
    pace = arguments.pace or DEFAULT_PACE
    async with open_desk(
        checklist,
        profile,
        cases=distinct,
        attended=False,
        pace=pace,
        lively=arguments.lively,
        seed=arguments.seed,
    ) as desk:
        desk.gateways.test_environment |= arguments.test_environment

        async def ask(question: str) -> str | None:
            bar.stop()
            try:
                return await ask_password(question)
            finally:
                bar.start()

        desk.gateways.passwords.prompt = ask if at_terminal() else None
        width = max((len(case.id) for case in cases), default=0)
        with bar:
            task = bar.add_task("", total=len(cases))
            for case in cases:
                bar.update(task, description=visible(case.id))
                earlier = len(desk.recorder.results.case(case.id).results)
                result = await desk.run_case(case.id)
                for restarted in desk.recorder.results.case(case.id).results[earlier:-1]:
                    out.print(Text(f"{'':8}{visible(restarted.reason or '')}", "dim"))
                out.print(_line(result, case.title, width))
                bar.advance(task)
            await desk.put_back()
        if arguments.json:
            write_report([desk.recorder.journal], "json", sys.stdout)
        out.print(Text(_summary(desk)))
        return 0 if desk.recorder.results.clean else 1


def _line(result: Result, title: str, width: int) -> Text:
    verdict = Text(f"{result.verdict:8}", _STYLES.get(result.verdict, ""))
    reason = f"\n{'':8}{visible(result.reason)}" if result.reason else ""
    return Text.assemble(verdict, visible(f"{result.case:{width}}  {title}"), reason)


def _summary(desk: Desk) -> str:
    counts, header = desk.recorder.results.counts(), desk.recorder.journal.header
    tally = ", ".join(f"{counts[verdict]} {verdict}" for verdict in Verdict if counts[verdict])
    where = "in a rehearsal on the simulator" if header.simulated else "at a real venue"
    found = sum(1 for _ in findings_in(desk.recorder.journal, lambda event: None))
    findings = f" The report lists {found} finding{'s' * (found != 1)}." if found else ""
    return f"\n{tally} {where}.{findings}\nFor the report: certdesk report {header.id} --output report.html"
