"""One key that explains whatever is chosen."""

from functools import partial
from typing import TYPE_CHECKING

from tui.actions import Action

if TYPE_CHECKING:
    from checklists.cases.model import Checklist
    from checklists.reports.explain import Explanation
    from tui.desk.screen import DeskScreen

ORDER = 25


def _checklist(screen: "DeskScreen") -> "Checklist | None":
    from checklists.catalog import load_checklist
    from protocols.errors import CertdeskError

    if guide := getattr(screen, "guide", None):
        checklist: Checklist = guide.checklist
        return checklist
    try:
        header = screen.recorder.journal.header
        return load_checklist(header.checklist_file or header.checklist)
    except CertdeskError:
        return None  # a run can outlive its checklist


def _chosen(screen: "DeskScreen", checklist: "Checklist | None") -> "list[Explanation]":
    from checklists.reports.explain import explain_case, explain_event, explain_field

    traffic, journal = screen.traffic, screen.recorder.journal
    fields, event, case = traffic.detail.fields, traffic.event, getattr(screen, "case", None)
    if fields.has_focus and fields.chosen and fields.dictionary:
        return [explain_field(fields.dictionary.field(fields.chosen.name), fields.chosen.value)]
    found = []
    if checklist and case and not traffic.has_focus_within:
        found += [explain_case(each) for each in checklist.cases if each.id == case.info.id]
    if event and (about := explain_event(event, journal.dialects)):
        found.append(about)
    return found


async def _explain(screen: "DeskScreen") -> None:
    from checklists.reports.explain import look_up
    from tui.training.explain_dialog import Explain

    checklist = _checklist(screen)
    search = partial(look_up, dialects=screen.recorder.journal.dialects, checklist=checklist)
    await screen.ask(Explain(_chosen(screen, checklist), search))


ACTIONS = [
    Action(
        "Explain",
        _explain,
        "i",
        "What the chosen field, message, reject or case means.",
        "traffic",
        "Training",
        bar="keys",
    )
]
