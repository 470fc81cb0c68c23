"""Sending by hand: previews, what is wrong with a message, and the session's controls."""

from dataclasses import dataclass, replace

from checklists.composer.field_paths import Tree, leaves, mapped, plain_name
from checklists.records import BY_HAND
from checklists.runner.desk import Desk
from checklists.runner.sessions.manager import UnconfirmedVenueError
from protocols.dialect import Dialect
from protocols.errors import BadInputError, LineError
from protocols.message import UNKNOWN, UNREADABLE, Message, to_decimal, to_text


@dataclass
class Form:
    """A message as it is typed. Values are text, and one that starts with $ is an expression."""

    gateway: str
    message: str
    fields: Tree


@dataclass(frozen=True)
class Preview:
    message: Message
    raw: bytes
    """With any framing around the message, and with secrets masked."""
    faults: list[str]


def framed(dialect: Dialect, raw: bytes) -> list[Message]:
    framer = dialect.codec.framer()
    return [dialect.codec.masked(message) for message in framer.feed(raw) + framer.finish()]


def values_of(desk: Desk, form: Form) -> Tree:
    values = desk.actions.values(form.fields, desk.namespace())
    try:
        return mapped(values, lambda name, value: value)
    except AttributeError:
        raise BadInputError("An expression must give one value, or a group's entries.") from None


def is_logon(desk: Desk, form: Form) -> bool:
    spec = desk.gateways.connection(form.gateway).dialect.dictionary.message(form.message)
    return spec.role == "logon" and spec.sender != "venue"


def _whole(desk: Desk, form: Form) -> Tree:
    usual = desk.connections[form.gateway].session.logon_fields() if is_logon(desk, form) else {}
    return {**usual, **values_of(desk, form)}


def preview(desk: Desk, form: Form) -> Preview:
    """What would cross the wire now. A value that cannot be encoded raises."""
    with desk.fresh.drafting():
        connection, fields = desk.gateways.connection(form.gateway), _whole(desk, form)
    messages = framed(
        connection.dialect, connection.session.preview(form.message, fields, desk.recorder.clock())
    )
    found = faults(connection.dialect, messages[-1], fields)
    if connection.up and is_logon(desk, form):
        found.append("The session is logged on already.")
    return Preview(messages[-1], b"".join(message.raw for message in messages), found)


def faults(dialect: Dialect, message: Message, given: Tree | None = None) -> list[str]:
    """Where a message departs from the dictionary. The venue may have more rules than that."""
    dictionary, given = dialect.dictionary, message.fields if given is None else given
    found = [f"{message.problem[0].upper()}{message.problem[1:]}."] if message.problem else []
    if message.name in (UNKNOWN, UNREADABLE):
        return found or [f"The dictionary has no type {message.type}."]
    spec = dictionary.message(message.name)
    if spec.sender == "venue":
        found.append(f"Only the venue sends {spec.name}.")
    # A fixed layout writes a number that was left out as zero.
    blank = (
        m.name for m in spec.fields if m.required and m.name not in given and message.fields.get(m.name) == 0
    )
    coded = {name for name in message.fields if "0" in dictionary.field(name).codes}
    if missing := list(dict.fromkeys([*dictionary.missing(message), *(n for n in blank if n not in coded)])):
        found.append(f"Required, but empty: {', '.join(missing)}.")
    listed = {member.name for member in (*dictionary.header, *spec.fields)}
    bare = dialect.codec.decode(dialect.codec.encode(spec.name, {})).fields
    for name in message.fields:
        if name != plain_name(name):
            found.append(f"{plain_name(name)} comes twice.")
        elif name in given and name not in listed and name not in bare and dialect.codec.textual:
            found.append(f"{name} is not a field of {spec.name}.")
    for place, value in leaves(given):
        field = dictionary.field(name := str(place[-1]))
        text = to_text(field.wire_value(value))
        if field.secret and set(text) == {"*"} and given is message.fields:
            found.append(f"{name} is masked, so stars would be sent. The form sends the real one.")
        elif field.numeric and text and to_decimal(text) is None:
            found.append(f"{name} is not a number.")
        elif field.codes and value not in ("", 0) and not {text} <= field.codes.keys() | {""}:
            found += [] if set(text.split()) <= field.codes.keys() else [f"{text} is not a code of {name}."]
    return found


def _guard(desk: Desk, gateway: str, message: Message) -> None:
    """The guards that a case's messages meet, made to hold for malformed ones too."""
    dictionary, limits = desk.connections[gateway].dialect.dictionary, desk.profile.limits
    pairs = [(str(place[-1]), value) for place, value in leaves(message.fields)]
    sums = [value for name, value in pairs if dictionary.field(plain_name(name)).type in ("qty", "price")]
    if message.name in (UNKNOWN, UNREADABLE) or any(to_decimal(value or 0) is None for value in sums):
        if not desk.gateways.test_environment:
            raise UnconfirmedVenueError("This is a real venue. Confirm that it is a test environment first.")
        if limits.max_quantity or limits.max_value:
            raise BadInputError("Not sent: its size cannot be read, so the profile's limits cannot be kept.")
    # A tag that comes twice counts both times.
    repeats: Tree = {name: [{plain_name(name): value}] for name, value in pairs if name != plain_name(name)}
    desk.gateways.check_message(gateway, replace(message, fields=message.fields | repeats))


def check(desk: Desk, form: Form) -> Preview:
    """Raise if the message may not be sent."""
    shown = preview(desk, form)
    _guard(desk, form.gateway, shown.message)
    return shown


async def send(desk: Desk, form: Form, *, for_step: bool = False) -> None:
    """Log on first, if need be. Only with `for_step` may the replies satisfy the step that is waiting.

    To send it in place of a step's own message, use `step_form.fire_form`.
    """
    connection = desk.gateways.connection(form.gateway)
    check(desk, form)
    if is_logon(desk, form) and not connection.up:
        await log_on(desk, form.gateway, values_of(desk, form))
        return
    await log_on(desk, form.gateway)
    fields = _whole(desk, form)
    desk.recorder.add(BY_HAND, form.gateway, action="send", message=form.message, **_step(desk, for_step))
    desk.gateways.send(form.gateway, form.message, fields)


def _step(desk: Desk, for_step: bool) -> dict[str, int]:
    """The step that a message is for. One that is to be done by hand takes whatever is sent."""
    attempt = desk.attempt
    wanted = attempt and not attempt.finished and (for_step or attempt.step.by_hand)
    return {"step": attempt.index} if attempt and wanted else {}


def check_raw(desk: Desk, gateway: str, raw: bytes) -> list[Message]:
    messages = framed(desk.gateways.connection(gateway).dialect, raw)
    for message in messages:
        _guard(desk, gateway, message)
    return messages


async def send_raw(desk: Desk, gateway: str, raw: bytes, *, for_step: bool = False) -> None:
    """Send bytes as they are. Where the venue will count them as the next message, so does the session."""
    connection, messages = desk.gateways.connection(gateway), check_raw(desk, gateway, raw)
    await log_on(desk, gateway)
    desk.recorder.add(BY_HAND, gateway, action="raw", **_step(desk, for_step))
    connection.send_raw(raw)
    desk.fresh.pass_over_drafts()
    for message in messages:
        number, (next_out, _) = message.number("MsgSeqNum"), connection.session.sequence() or (0, 0)
        if number and number == next_out and not message.problem:
            connection.session.set_sequence(number + 1, None)
            connection.save(connection.session.snapshot())


async def log_on(desk: Desk, gateway: str, fields: Tree | None = None) -> None:
    """Return once the gateway is up, or raise to say why it is not."""
    connection = desk.gateways.connection(gateway)
    await connection.settled()
    if not connection.up:
        dictionary = connection.dialect.dictionary
        shown = mapped(
            fields or {}, lambda name, value: "*" if dictionary.field(name).secret else to_text(value)
        )
        desk.recorder.add(BY_HAND, gateway, action="logon", fields=shown)
        await desk.gateways.logon(gateway, fields)
        await connection.settled()
    if not connection.up:
        advice = desk.gateways.advice.get(gateway, "")
        raise LineError(f"{gateway} is not logged on. {connection.last_reason} {advice}".strip())


async def prepare(desk: Desk, gateway: str) -> None:
    """Log on, and send what the checklist says a free desk needs, such as a subscription to one's orders."""
    await log_on(desk, gateway)
    for name, state in desk.checklist.states.items():
        sends = [step.send for step in state.to.get(state.free_desk, []) if step.send]
        if sends and sends[0].gateway == gateway and desk.states[name] != state.free_desk:
            for each in sends:
                fields = desk.actions.fields(each, desk.namespace())
                desk.recorder.add(BY_HAND, gateway, action="prepare", message=each.message)
                desk.gateways.send(gateway, each.message, fields)
            desk.states[name] = state.free_desk
