"""The current step's message as a form, so that one editor serves steps and messages sent by hand."""

from checklists.cases.model import Send, SessionAction
from checklists.composer.field_paths import Tree
from checklists.composer.manual_send import Form, preview, values_of
from checklists.composer.prefill import Prefiller
from checklists.judge.field_match import Matcher
from checklists.runner.attempt import Attempt
from checklists.runner.desk import Desk
from protocols.errors import BadInputError


def _editable(attempt: Attempt) -> Send | SessionAction | None:
    step = attempt.step
    logon = step.session if step.session and step.session.action == "logon" else None
    return (step.send or logon) if attempt.needs == "fire" else None


def step_form(desk: Desk, attempt: Attempt | None = None) -> Form | None:
    """What the due step would send, if it sends a message or a logon. `attempt` may be a preview."""
    attempt = attempt or desk.attempt
    action = _editable(attempt) if attempt else None
    if attempt is None or action is None or action.gateway not in desk.connections:
        return None
    logon = desk.connections[action.gateway].dialect.dictionary.with_role("logon", "firm")
    message = action.message if isinstance(action, Send) else logon.name if logon else ""
    if not message:
        return None
    namespace = attempt.judge.namespace
    target = namespace.name(action.target) if isinstance(action, Send) and action.target else None
    fields = Prefiller(desk).filled(action.fields, action.gateway, target, namespace)
    return Form(action.gateway, message, fields)


def departures(desk: Desk, form: Form, attempt: Attempt | None = None) -> list[str]:
    """Where a form lacks the fields that define the due step. Sending it for the step would fail the case."""
    attempt = attempt or desk.attempt
    action = _editable(attempt) if attempt else None
    if attempt is None or action is None:
        return []
    dictionary = desk.connections[action.gateway].dialect.dictionary
    if isinstance(action, Send) and (form.gateway, form.message) != (action.gateway, action.message):
        return [f"The step sends {action.message} on {action.gateway}."]
    namespace = attempt.judge.namespace
    target = namespace.refs.get(action.target) if isinstance(action, Send) else None
    names = {"it": target.values} if target else {}
    # A password is put in as the message leaves, so no form holds one.
    must = {name: wanted for name, wanted in action.must.items() if not dictionary.field(name).secret}
    matcher = Matcher(dictionary, lambda written: namespace.value(written, **names))
    return [
        f"The case needs {each.field} {each.expected}, not {each.received}."
        for each in matcher.differences(must, preview(desk, form).message.fields)
        if not each.matches
    ]


async def fire_form(desk: Desk, form: Form, *, by_hand: bool = False) -> None:
    """Do the due step with exactly this form. `by_hand` marks a message that the tester composed anew."""
    attempt = desk.attempt
    action = _editable(attempt) if attempt else None
    if action is None:
        raise BadInputError("The current step sends no message.")
    if by_hand and (wrong := departures(desk, form)):
        raise BadInputError(f"This message cannot stand for the step. {' '.join(wrong)}")
    changes: Tree = dict.fromkeys(action.fields) | values_of(desk, form)
    await desk.fire(changes, by_hand=by_hand)
