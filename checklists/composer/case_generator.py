"""What happened at the free desk, written as a case that replays."""

import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import UTC, datetime
from typing import Any

from checklists.cases.model import ANY, LOGGED_OFF, LOGGED_ON, TRADING
from checklists.composer.field_paths import Tree, beside_keys, literal, mapped, written
from checklists.composer.prefill import DAY_SECONDS, Prefiller, from_now
from checklists.composer.required_fields import TIME_TYPES
from checklists.composer.transcript import RecordedAction, Transcript
from checklists.judge.correlation import Ref
from checklists.judge.field_match import Matcher
from checklists.runner.desk import Desk
from protocols.blotter.rules import NO_ID
from protocols.dictionary.model import FieldSpec
from protocols.errors import BadInputError
from protocols.events import Event, NoticeEvent
from protocols.message import to_decimal, to_text, walk

MAX_REPLIES = 8
_SESSION_WORDS = {"logon": "Log on to {}.", "logout": "Log out of {}.", "drop": "Drop the line to {}."}
_COUNTED_FROM = {"BeginSeqNo": 1, "EndSeqNo": 1, "NewSeqNo": 0}
_NAMES_BY_ROLE = {"new_order": "order", "quote": "quote", "mass_quote": "quote"}
_SIDES = ("next_out", "next_in")


def _on(gateway: str) -> dict[str, str]:
    return {} if gateway == TRADING else {"gateway": gateway}


def _counted(gateway: str, side: str, offset: int) -> str:
    number = f"sequence({'' if gateway == TRADING else repr(gateway)}).{side}"
    return f"${number} + {offset}" if offset >= 0 else f"$max(1, {number} - {-offset})"


def _relative(spec: FieldSpec, value: object, now: float) -> str:
    """A moment as an expression counted from `now`; nothing for any other value."""
    text, today = to_text(value), now // DAY_SECONDS
    with suppress(ValueError):
        if spec.type in ("date", "epoch_days") and int(text) > 0:
            day = int(text)
            if spec.type == "date":
                day = (datetime.strptime(text, "%Y%m%d") - datetime(1970, 1, 1)).days
            return from_now((day - today) * DAY_SECONDS)
        if spec.type in TIME_TYPES:
            if spec.numeric:
                seconds = int(text) / (10**9 if spec.type == "epoch_ns" else 1)
            else:
                seconds = datetime.strptime(text[:17], "%Y%m%d-%H:%M:%S").replace(tzinfo=UTC).timestamp()
            return from_now(seconds - now if abs(seconds - now) > 2 else 0) if seconds > 0 else ""
    return ""


class CaseGenerator:
    """It names things and follows their ids as the judge will, so that each reference holds at a replay."""

    def __init__(self, desk: Desk, first: int, last: int | None = None) -> None:
        self._desk, self._prefiller, self._namespace = desk, Prefiller(desk), desk.namespace()
        transcript = Transcript(desk.recorder, first, last)
        self.steps: list[Tree] = []
        self.needs: dict[str, str] = {}
        self._replies: list[tuple[Event, Tree]] = []
        self._seen: set[str] = set()
        self._last_number: dict[str, int] = {}
        acts = {
            act.event.number: act
            for act in self._after_needs([a for a in transcript.actions if a.kind != "prepare"])
        }
        for event in transcript.events:
            if (act := acts.get(event.number)) and act.kind != "raw":
                self.steps.append(self._step(act))
            self._note(event)
        states = desk.checklist.states
        self.needs |= {name: value for name, value in desk.states.items() if value == states[name].free_desk}
        raw = sum(act.kind == "raw" for act in transcript.actions)
        counts = {"raw messages": raw, "refused logons": transcript.refused_logons}
        self.left_out = ", ".join(f"{what} ({count})" for what, count in counts.items() if count)
        if not self.steps:
            hint = f"A case cannot hold {self.left_out}." if self.left_out else "Send something first."
            raise BadInputError(f"There is nothing to save. {hint}")

    def case(self, case_id: str, title: str) -> Tree:
        note = {"note": f"Left out when it was saved: {self.left_out}."} if self.left_out else {}
        return {"id": case_id, "title": title, **note, "needs": self.needs, "steps": self.steps}

    def _after_needs(self, acts: list[RecordedAction]) -> list[RecordedAction]:
        """A gateway's first plain logon is a need of the case, unless the case is about nothing else."""
        kept, only_logons = [], all(act.kind == "logon" for act in acts)
        for act in acts:
            gateway = act.event.gateway
            if gateway and gateway not in self.needs:
                stays_up = self._desk.connections[gateway].dialect.protocol.reconnect.after_drop
                own_step = act.kind == "logon" and bool(act.data or only_logons or not stays_up)
                self.needs[gateway] = (
                    LOGGED_OFF if own_step else ANY if act.kind == "set_sequence" else LOGGED_ON
                )
                if act.kind == "logon" and not own_step:
                    continue
            kept.append(act)
        return kept

    def _note(self, event: Event) -> None:
        self._namespace.take(event)
        if event.message:
            self._seen |= {value for _, value in self._namespace.ids(event)}
            if event.direction == "in" and not event.duplicate:
                self._last_number[event.gateway] = event.message.number("MsgSeqNum")

    def _step(self, act: RecordedAction) -> Tree:
        gateway = act.event.gateway
        if isinstance(act.event, NoticeEvent) and act.event.moved:
            numbers = {
                side: _counted(gateway, side, moved)
                for side, moved in zip(_SIDES, act.event.moved, strict=True)
                if moved
            }
            session = {"action": act.kind, **_on(gateway), **numbers}
            return {"do": f"Move the sequence numbers of {gateway}.", "session": session}
        if act.kind in _SESSION_WORDS:
            more = _on(gateway) | beside_keys(
                mapped(act.data, lambda *field: self._no_secret(gateway, *field))
            )
            action = {"action": act.kind, **more} if more else act.kind
            return {"do": _SESSION_WORDS[act.kind].format(gateway), "session": action}
        step = self._send(act.event) if act.kind == "send" else self._staff(act.data)
        replies = [each for each in act.replies if self.needs.get(each.gateway, each.gateway == TRADING)]
        messages = [each for each in replies if each.message][:MAX_REPLIES]
        expected = [self._expectation(each, act.event) for each in messages]
        expected += [{"line": "closed", **_on(each.gateway)} for each in replies if not each.message]
        if expected:
            step["expect"] = expected[0] if len(expected) == 1 else {"all": expected}
        allows = {
            "refusal": any("refused" in each for each in expected),
            "drop": any("line" in e for e in expected),
        }
        return step | ({"allows": list(filter(allows.get, allows))} if any(allows.values()) else {})

    def _no_secret(self, gateway: str, name: str, value: object) -> str:
        connection = self._desk.connections[gateway]
        if not connection.dialect.dictionary.field(name).secret:
            return written(connection.dialect.dictionary, name, value)
        return "$new_password()" if name == connection.session.new_password_field and value else ""

    def _staff(self, call: Mapping[str, Any]) -> Tree:
        arguments = {
            name: (name.endswith("_id") and self._reference("", to_text(value))) or literal(to_text(value))
            for name, value in call["arguments"].items()
        }
        spoken = (
            f"{name} {f'{{{text[1:]}}}' if text.startswith('$') else text}"
            for name, text in arguments.items()
        )
        words = call["action"].replace("_", " ")
        say = ", ".join([f"Please do this: {words}", *(re.sub(r"^(\w+)_", r"\1 ", each) for each in spoken)])
        sets = {name: arguments[name] for name in self._desk.checklist.states if name in arguments}
        exchange = {"action": call["action"], **arguments}
        return {"do": f"The staff: {words}.", "say": f"{say}.", "exchange": exchange} | (
            {"sets": sets} if sets else {}
        )

    def _send(self, event: Event) -> Tree:
        assert event.message
        namespace, message, ids = self._namespace, event.message, self._namespace.ids(event)
        known = (name for name, ref in reversed(namespace.refs.items()) if ref.follows and ref.ids & ids)
        target = next(known, "")
        template, fields = self._from_template(event, namespace.refs.get(target))
        send: Tree = {"template": template} if template else {"message": message.name}
        usual = self._desk.checklist.templates[template].gateway if template else TRADING
        send |= {} if event.gateway == usual else {"gateway": event.gateway}
        send |= {"for": target} if target else {}
        if ids and not target:
            dictionary = namespace.dialects[event.gateway].dictionary
            send["as"] = self._new_name(_NAMES_BY_ROLE.get(dictionary.roles.of(message), "request"))
        send |= beside_keys({name: self._referring(name, value) for name, value in fields.items()})
        if "as" in send:
            namespace.refs[send["as"]] = Ref.of_request(namespace.read(event), event.gateway)
        if ref := namespace.refs.get(target or send.get("as", "")):
            ref.add_request(ids)
        return {"do": f"Send {message.name}{f' for {target}' if target else ''}.", "send": send}

    def _new_name(self, kind: str) -> str:
        taken = {*self._namespace.refs, *self._desk.checklist.derived, *self._desk.checklist.values}
        return next(name for number in range(1, len(taken) + 2) if (name := f"{kind}{number}") not in taken)

    def _from_template(self, event: Event, target: Ref | None) -> tuple[str, Tree]:
        """The template that comes nearest to what was sent, if any fits, and the fields that differ."""
        assert event.message
        desk, gateway, message = self._desk, event.gateway, event.message
        dictionary, it = desk.connections[gateway].dialect.dictionary, target.values if target else None
        actual = mapped(message.fields, lambda *field: self._lasting(event, *field))
        typed = self._prefiller.copy(gateway, message, lean=True).fields
        own = {name: actual[name] for name in actual if name in typed or actual[name] == "$new_password()"}
        choices = [("", own)]
        for name, send in desk.checklist.templates.items():
            if send.message != message.name or desk.checklist.gateways.get(send.gateway) is None:
                continue
            with suppress(BadInputError), desk.fresh.drafting():
                namespace = desk.namespace()
                desk.actions.fields(send, namespace, it)
                if all(
                    each.matches
                    for each in Matcher(dictionary, namespace.value).differences(send.must, message.fields)
                ):
                    usual = self._prefiller.filled(send.fields, gateway, it)
                    changed = {
                        key: actual.get(key, "")
                        for key in usual
                        if not _alike(
                            dictionary.field(key), usual[key], actual.get(key, ""), send.fields[key]
                        )
                    }
                    choices.append((name, changed | {key: own[key] for key in own if key not in usual}))
        return min(choices, key=lambda choice: len(choice[1]))

    def _lasting(self, event: Event, name: str, value: object) -> str:
        """A value in a form that holds on another day: new ids are new again, and times are relative."""
        assert event.message
        gateway, message = event.gateway, event.message
        spec = self._desk.connections[gateway].dialect.dictionary.field(name)
        fresh = self._prefiller.renewals(gateway, message.name).get(name, "") if value not in ("", 0) else ""
        if name in _COUNTED_FROM and to_text(value).isdecimal() and int(to_text(value)) > 1:
            side = _COUNTED_FROM[name]
            now = self._last_number.get(gateway, 0) + 1 if side else message.number("MsgSeqNum")
            if now > 1:
                return _counted(gateway, _SIDES[side], int(to_text(value)) - now)
        if fresh.startswith("$new") and not (spec.id and to_text(value) in self._seen):
            return fresh
        return _relative(spec, value, event.time) or self._no_secret(gateway, name, value)

    def _referring(self, name: str, value: Any) -> Any:
        if isinstance(value, list):
            return [mapped(entry, self._referring) for entry in value]
        return self._reference(name, value) or value

    def _reference(self, name: str, text: str) -> str:
        """An expression for an id from earlier in the case. With no `name`, any field may have held it."""

        def holder(fields: Mapping[str, Any], *, issued: bool) -> str:
            same = [key for key, value in fields.items() if to_text(value) == text and key.isidentifier()]
            kinds = {
                key: kind
                for dialect in self._namespace.dialects.values()
                for key, kind in dialect.rules.id_kinds.items()
            }
            marked = [key for key in same if key in kinds and (not name or kinds[key] == kinds.get(name))]
            named = [key for key in same if issued and name in ("", key) and key.lower().endswith("id")]
            return next(iter(marked + named), "")

        if text in NO_ID:
            return ""
        for ref_name, ref in reversed(self._namespace.refs.items()):
            if key := holder(ref.values, issued=False):
                return f"${ref_name}.{key}"
        sent = {
            pair
            for each in self._namespace.events
            if each.message and each.direction == "out"
            for pair in walk(each.message.fields)
        }
        for event, expectation in reversed(self._replies):
            if key := holder(
                self._namespace.read(event), issued=all(to_text(value) != text for _, value in sent)
            ):
                if "as" not in expectation:
                    expectation["as"] = self._new_name("reply")
                    self._namespace.refs[expectation["as"]] = Ref(
                        self._namespace.read(event), {*self._namespace.ids(event)}
                    )
                return f"${expectation['as']}.{key}"
        return ""

    def _expectation(self, reply: Event, cause: Event) -> Tree:
        """The reply's codes, and the sizes and prices that it echoes. Its other values may well change."""
        assert reply.message
        message, dialect = reply.message, self._namespace.dialects[reply.gateway]
        dictionary, ids = dialect.dictionary, self._namespace.ids(reply)
        expectation: Tree = {"message": message.name}
        if cause.message is None:
            tied = (
                name
                for name, ref in self._namespace.refs.items()
                if ref.follows and ref.ties(ids, self._namespace.sent_ids)
            )
            expectation |= _on(reply.gateway) | ({"for": name} if (name := next(tied, "")) else {})
        expectation |= {"replayed": "true"} if reply.duplicate else {}
        expectation |= {"refused": "true"} if dialect.rules.refusal(message) else {}
        fields: Tree = {}
        for name in re.findall(r"\{(\w+)\}", dictionary.message(message.name).summary):
            spec, value = dictionary.field(name), message.fields.get(name)
            echo = cause.message.fields.get(name) if cause.message else None
            if to_text(value) in spec.codes:
                fields[name] = written(dictionary, name, value)
            elif spec.type in ("qty", "price") and value and echo and dictionary.same(name, value, echo):
                fields[name] = f"$sent.{name}"
        expectation |= beside_keys(fields)
        self._replies.append((reply, expectation))
        return expectation


def _alike(spec: FieldSpec, usual: Any, actual: Any, expression: Any) -> bool:
    """Whether a template's value can stand for what was sent."""
    if spec.type == "text" and spec.name.endswith("Time") and str(expression).startswith("$"):
        return bool(actual)  # a time in a form of the venue's own, which only the template can renew
    if spec.numeric and usual != actual:
        return to_decimal(usual) is not None and to_decimal(usual) == to_decimal(actual or 0)
    return bool(usual == actual)
