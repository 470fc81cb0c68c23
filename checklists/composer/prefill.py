"""Where a composed message starts from: a template, the dictionary, a blotter row or another message."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from checklists.cases.model import TRADING, Send
from checklists.cases.values import Values
from checklists.composer.field_paths import Tree, leaves, mapped, plain_name, written
from checklists.composer.manual_send import Form, preview
from checklists.composer.required_fields import NEW_ID, NEW_NUMBER, NOW, TIME_TYPES, RequiredFields
from checklists.judge.correlation import readable
from checklists.judge.namespace import Namespace
from checklists.runner.desk import Desk
from protocols.blotter.model import Row
from protocols.dictionary.dictionary import Dictionary
from protocols.errors import BadInputError
from protocols.message import UNKNOWN, UNREADABLE, Message, to_text

_DRAWN = {NEW_ID: "\0id", NEW_NUMBER: 987_654_321}
DAY_SECONDS = 86_400
_USES_READ = 12
_OF_ONE_SENDING = ("BodyLength", "CheckSum", "MsgSeqNum", "PossDupFlag", "OrigSendingTime")


@dataclass(frozen=True)
class Prefill:
    gateway: str
    message: str
    template: str = ""


def from_now(seconds: float) -> str:
    days, rest = divmod(round(seconds), DAY_SECONDS)
    return f"$now({round(seconds)})" if rest else f"$now(0, {days})" if days else NOW


def _nearest_code(dictionary: Dictionary, name: str, value: object) -> str:
    """The field's first code, if the dictionary lacks the one that a template gives."""
    spec = dictionary.field(name)
    if not spec.codes or not isinstance(value, str) or value.startswith("$"):
        return ""
    known = set(to_text(spec.wire_value(value)).split()) <= spec.codes.keys()
    return "" if known else written(dictionary, name, next(iter(spec.codes)))


class Prefiller:
    def __init__(self, desk: Desk) -> None:
        self._desk, self._checklist = desk, desk.checklist
        self._renewals: dict[tuple[str, str], dict[str, str]] = {}

    def offered(self) -> list[Prefill]:
        """The templates that need no earlier message, orders first; then each gateway's dictionary."""
        templates = [
            Prefill(send.gateway, send.message, name)
            for name, send in self._checklist.templates.items()
            if send.gateway in self._desk.connections and self._stands_alone(send)
        ]
        specs = [
            (gateway, spec)
            for gateway, connection in self._desk.connections.items()
            for spec in connection.dialect.dictionary.messages.values()
            if spec.role != "framing" and not self._checklist.gateways[gateway].feed
        ]
        specs.sort(key=lambda each: each[1].sender == "venue")
        templates.sort(key=lambda one: (one.gateway != TRADING, not self._is_order(one)))
        return [*templates, *(Prefill(gateway, spec.name) for gateway, spec in specs)]

    def _stands_alone(self, send: Send) -> bool:
        with suppress(BadInputError), self._desk.fresh.drafting():
            fields = self._desk.actions.fields(send.model_copy(update={"target": ""}), self._desk.namespace())
            form = self._fitted(Form(send.gateway, send.message, fields))
            if any(form.fields.get(name) != fields[name] for name in send.must.keys() & fields.keys()):
                return False  # the dictionary lacks what makes it this template
            # What only the tester can fill in, such as the counterparty's own tag, does not rule it out.
            dictionary, shown = (
                self._desk.connections[send.gateway].dialect.dictionary,
                preview(self._desk, form),
            )
            missing = set(dictionary.missing(shown.message))
            only_theirs = dictionary.is_fix and missing and missing.isdisjoint(self._templated(form))
            return len(shown.faults) <= bool(only_theirs)
        return False

    def _faults(self, form: Form) -> str:
        try:
            return " ".join(preview(self._desk, form).faults)
        except BadInputError as error:
            return str(error) * 10

    def _is_order(self, prefill: Prefill) -> bool:
        message = preview(self._desk, self.form(prefill)).message
        return self._desk.connections[prefill.gateway].dialect.rules.order_size(message) > 0

    def form(self, prefill: Prefill, row: Row | None = None) -> Form:
        """With no template, the checklist's most complete use of the message lends its values.

        `row` is the order that a cancel or an amendment would concern.
        """
        gateway, name = prefill.gateway, prefill.message
        dictionary = self._desk.connections[gateway].dialect.dictionary
        sends = (
            [self._checklist.templates[prefill.template]] if prefill.template else self._uses(gateway, name)
        )
        target = readable(row.fields, dictionary) if row and row.gateway == gateway else None
        required = {member.name for member in dictionary.message(name).fields if member.required}
        fresh = {key: value for key, value in self.renewals(gateway, name).items() if key in required}
        forms = [Form(gateway, name, fresh | self.filled(send.fields, gateway, target)) for send in sends]
        if len(forms) > 1:
            forms.sort(key=lambda form: len(self._faults(form)))
        best = forms[0] if forms else Form(gateway, name, fresh)
        return self._fitted(best, target, bare=not sends)

    def _fitted(self, form: Form, target: Values | None = None, *, bare: bool = False) -> Form:
        """A counterparty's own FIX dictionary may lack some of a template's fields, and require others."""
        dictionary = self._desk.connections[form.gateway].dialect.dictionary
        spec = dictionary.message(form.message)
        if not dictionary.is_fix or spec.sender == "venue" or spec.role in ("logon", "logout"):
            return form
        listed = {member.name for member in (*dictionary.header, *spec.fields)}
        kept = {name: value for name, value in form.fields.items() if name in listed}
        kept |= {name: code for name in kept if (code := _nearest_code(dictionary, name, kept[name]))}
        given = {*kept, *self.stamped(form.gateway, form.message), *self._templated(form)}
        required = RequiredFields(dictionary, self._checklist, for_order=target is not None)
        lacking = required.lacking(form.message, given, bare=bare)
        return Form(form.gateway, form.message, kept | self.filled(lacking, form.gateway, target))

    def _templated(self, form: Form) -> set[str]:
        """The fields that the checklist itself knows how to fill in this message."""
        return {name for send in self._uses(form.gateway, form.message) for name in send.fields}

    def amendment(self, row: Row) -> Form:
        return self._change(row, self._checklist.amend)

    def cancellation(self, row: Row) -> Form:
        return self._change(row, self._checklist.cancel)

    def _change(self, row: Row, templates: Mapping[str, str]) -> Form:
        send, fields = self._desk.open_orders.request(row, templates)
        dictionary = self._desk.connections[send.gateway].dialect.dictionary
        form = Form(send.gateway, send.message, mapped(fields, lambda *field: written(dictionary, *field)))
        return self._fitted(self.renewed(form))

    def _uses(self, gateway: str, name: str) -> list[Send]:
        """The first templates and steps that send this message in this gateway's protocol."""
        uses, steps = (
            self._checklist.gateways,
            (step for case in self._checklist.cases for step in case.steps),
        )
        sends = (*self._checklist.templates.values(), *(step.send for step in steps if step.send))
        return [
            send
            for send in sends
            if send.message == name
            and send.gateway in uses
            and uses[send.gateway].protocol == uses[gateway].protocol
        ][:_USES_READ]

    def filled(
        self, fields: Tree, gateway: str, target: Values | None = None, namespace: Namespace | None = None
    ) -> Tree:
        """Each value that can be worked out. Fresh ids and times stay expressions until they are sent."""
        namespace = namespace or self._desk.namespace()
        dictionary = self._desk.connections[gateway].dialect.dictionary
        self._desk.actions.values({}, namespace)  # gives the namespace a sender's functions
        namespace.functions.update(new_id=lambda: _DRAWN[NEW_ID], new_number=lambda: _DRAWN[NEW_NUMBER])

        def shown(name: str, value: Any) -> str:
            if isinstance(value, datetime):
                return from_now((value - datetime.fromtimestamp(namespace.now, UTC)).total_seconds())
            drawn = (call for call, marker in _DRAWN.items() if to_text(value) == to_text(marker))
            return "" if dictionary.field(name).secret else next(drawn, written(dictionary, name, value))

        known: Tree = {}
        for name, value in fields.items():
            with suppress(BadInputError):
                known |= mapped({name: namespace.value(value, **({"it": target} if target else {}))}, shown)
        return known

    def renewals(self, gateway: str, name: str) -> dict[str, str]:
        """The fields that each such message needs afresh: its own ids, and the time at which it is made."""
        if (gateway, name) not in self._renewals:
            dictionary, uses = self._desk.connections[gateway].dialect.dictionary, self._uses(gateway, name)
            known = {key for send in uses for key in send.fields} | self.stamped(gateway, name).keys()
            required = [
                dictionary.field(each.name) for each in dictionary.message(name).fields if each.required
            ]
            found = {spec.name: NOW for spec in required if spec.type in TIME_TYPES}
            for own_id in [spec for spec in required if spec.id][:1]:
                found[own_id.name] = NEW_NUMBER if own_id.numeric else NEW_ID
            found = {key: value for key, value in found.items() if key not in known}
            for send in uses:
                values = leaves(self.filled(send.fields, gateway))
                found |= {str(place[-1]): text for place, text in values if text in (*_DRAWN, NOW)}
            self._renewals[gateway, name] = found
        return self._renewals[gateway, name]

    def stamped(self, gateway: str, name: str) -> Mapping[str, Any]:
        """What the session and the codec put in by themselves."""
        fields = preview(self._desk, Form(gateway, name, {})).message.fields
        return {key: value for key, value in fields.items() if value not in ("", 0, [])}

    def renewed(self, form: Form) -> Form:
        fresh = self.renewals(form.gateway, form.message)
        return Form(form.gateway, form.message, mapped(form.fields, fresh.get))

    def copy(self, gateway: str, message: Message, *, foreign: bool = False, lean: bool = False) -> Form:
        """What a person would have typed to send this. A `foreign` one loses its sender's ids too.

        A `lean` one has no field that could be left out with the same bytes.
        """
        if message.name in (UNKNOWN, UNREADABLE):
            cause = message.problem or f"the dictionary has no type {message.type}"
            raise BadInputError(f"There is no form for this message: {cause}.")
        dialect = self._desk.connections[gateway].dialect
        dictionary, stamped = dialect.dictionary, self.stamped(gateway, message.name)
        members = {member.name: member for member in dictionary.message(message.name).fields}

        def typed(name: str) -> bool:
            spec = dictionary.field(plain_name(name))
            if spec.secret or name in _OF_ONE_SENDING:
                return False
            steady = not (foreign or spec.id or spec.type in TIME_TYPES)
            return name not in stamped or (steady and message.fields[name] != stamped[name])

        def wire(fields: Tree) -> Tree | None:
            with suppress(BadInputError):
                return dialect.codec.decode(dialect.codec.encode(message.name, fields)).fields
            return None

        fields = {name: value for name, value in message.fields.items() if typed(name)}
        # A fixed layout decodes to every field, with its blanks, and to some in two forms.
        whole = wire(fields)
        for name in sorted(fields, key=lambda name: name in members):
            meant = name in members and (
                fields[name] or to_text(fields[name]) in dictionary.field(name).codes
            )
            rest = {key: value for key, value in fields.items() if key != name}
            if (lean or not meant) and whole and wire(rest) == whole:
                fields = rest
        return Form(gateway, message.name, mapped(fields, lambda *field: written(dictionary, *field)))
