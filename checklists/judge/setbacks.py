"""What an event that the open step did not take may still say about it."""

from collections.abc import Iterable

from checklists.cases.model import ANY
from checklists.judge.diagnosis import not_counted
from checklists.judge.expectations import EventNode
from checklists.judge.field_match import Matcher
from checklists.judge.open_step import OpenStep
from checklists.judge.wording import gateway_label
from protocols.events import REPLACED, ConnectionEvent, Event, MessageEvent


def _waiting_on(current: OpenStep, gateway: str) -> list[EventNode]:
    return [
        node for node in current.waiting() if isinstance(node, EventNode) and node.expect.gateway == gateway
    ]


def setback(current: OpenStep, event: Event, unused: Iterable[Event]) -> str:
    """Why the step fails at once, rather than at its time-out: a refusal, or a lost connection."""
    step, nodes = current.step, _waiting_on(current, event.gateway)
    if nodes and isinstance(event, MessageEvent) and "refusal" not in step.allows:
        refusal = current.context.namespace.dialects[event.gateway].rules.refusal(event.message)
        if refusal and any(_concerns(node, event) for node in nodes):
            return f"The venue refused it. {refusal.rstrip('.')}."
    elif nodes and isinstance(event, ConnectionEvent) and event.state == "closed":
        foreseen = "drop" in step.allows or event.reason == REPLACED or step.expects_close(event.gateway)
        if not foreseen and (step.session or not all(node.expect.line for node in nodes)):
            closed = f"The line to {gateway_label(event.gateway)} closed: {event.reason.rstrip('.')}."
            # The session's reason for closing may be that very refusal.
            untold = (
                each for each in unused if not each.admission.reason or each.admission.reason not in closed
            )
            return closed + not_counted(untold)
    return ""


def _concerns(node: EventNode, refusal: Event) -> bool:
    request, ids = node.context.request, node.namespace.ids(refusal)
    if request and (not ids or request.ties(ids, node.namespace.sent_ids)):
        return True
    return node.expect.target not in ("", ANY) and node.tied(refusal)


def staff_mistake(current: OpenStep, event: Event) -> str:
    """What the staff did in place of what they were asked, if the event looks like their doing."""
    namespace = current.context.namespace
    if not isinstance(event, MessageEvent) or namespace.is_pending(event):
        return ""
    message, dictionary = event.message, namespace.dialects[event.gateway].dictionary
    if dictionary.role(message):
        return ""
    # Our other orders fill all the time, so a stray fill is no sign of a mistake.
    is_fill = dictionary.roles.read(message).text("exec_type") == "trade"
    for node in _waiting_on(current, event.gateway):
        target = node.expect.target
        fixed = {name: wanted for name, wanted in node.expect.fields.items() if "$" not in str(wanted)}
        codes = Matcher(dictionary, namespace.value).differences(fixed, message.fields)
        if node.is_kind(event) and codes and all(each.matches for each in codes) and not is_fill:
            did = "acted on another order or trade"
        elif target not in ("", ANY) and node.tied(event):
            did = f"{'filled' if is_fill else 'done something else to'} {namespace.label(target)}"
            did += " instead" * is_fill
        else:
            continue
        came = f"{dictionary.label(message)} {dictionary.summary(message)}".strip()
        return f"The staff seem to have {did}. This came: {came}."
    return ""
