"""The reports that people read: HTML and Markdown, from the templates beside this file."""

import re
from collections.abc import Callable, Sequence
from typing import TextIO

from checklists.records import StepResult, Verdict
from checklists.reports.signoff import sign_off
from checklists.reports.view import CUT_SHORT, MESSAGES_SHOWN, RunView, moment, readable
from protocols.util.text import visible

_MARKS = {
    Verdict.PASSED: "✓",
    Verdict.FAILED: "✗",
    Verdict.BLOCKED: "!",
    Verdict.SKIPPED: "»",
    Verdict.NOT_RUN: "○",
}
_BASES = {
    "wire": "proved on the wire",
    "person": "confirmed by a person",
    "wire and person": "partly confirmed by a person",
    "overruled": "overruled by the tester",
    "": "",
}
_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;"}
# An underscore inside a word is plain text, and leaving it keeps ids searchable.
_MARKDOWN = re.compile(r"[\\`*\[\]|~$#&<>]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\.")


class _Verbatim(str):
    """A line inside a fenced block, where Markdown has no escapes and needs none."""


def write_html(runs: Sequence[RunView], out: TextIO) -> None:
    _render("report.html.jinja", _for_html, runs, out)


def write_markdown(runs: Sequence[RunView], out: TextIO) -> None:
    _render("report.md.jinja", _for_markdown, runs, out)


def _for_html(value: object) -> object:
    if not isinstance(value, str) or hasattr(value, "__html__"):
        return value
    return "\n".join(map(visible, re.split(r"\r?\n", value)))


def _for_markdown(value: object) -> object:
    text = visible(re.sub(r"\r?\n", " ", str(value)))
    if isinstance(value, _Verbatim):
        return text
    return _MARKDOWN.sub(lambda found: _ENTITIES.get(found[0], f"\\{found[0]}"), text)


def _outcome(step: StepResult) -> str:
    if step.status != "passed":
        return {"pending": "not reached", "waiting": "unfinished"}.get(
            step.status, step.status.replace("-", " ")
        )
    return _BASES["person"] if step.confirmed else (_BASES["wire"] if step.evidence else "done")


def _render(
    template: str, finalize: Callable[[object], object], runs: Sequence[RunView], out: TextIO
) -> None:
    import jinja2  # here, because `run --json` has no use for it

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("checklists.reports"),
        autoescape=".html" in template,
        finalize=finalize,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {
        "when": readable,
        "clock": lambda seconds: moment(seconds)[11:23],
        "outcome": _outcome,
        "verbatim": _Verbatim,
    }
    titles = dict.fromkeys(run.header.title for run in runs)
    out.writelines(
        environment.get_template(template).generate(
            runs=runs,
            title=", ".join(titles),
            environments=list(dict.fromkeys(filter(None, (run.environment for run in runs)))),
            all_rehearsals=all(run.header.rehearsal for run in runs),
            signing=sign_off(runs),
            marks=_MARKS,
            bases=_BASES,
            cut_short=CUT_SHORT,
            shown=MESSAGES_SHOWN,
        )
    )
