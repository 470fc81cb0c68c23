"""What a case's expressions can see: the profile's values, the named refs, and the attempt so far."""

import ast
import re
from collections.abc import Callable, Mapping
from copy import copy
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from functools import lru_cache, partial
from types import ModuleType
from typing import Any

from checklists.cases.model import TRADING, Checklist
from checklists.cases.values import Values
from checklists.judge.correlation import Ids, Ref, readable
from checklists.judge.expressions import FUNCTIONS, Budget, Evaluator
from checklists.judge.inputs import with_setting
from checklists.profile.model import Profile, typed
from checklists.records import AttemptEvent, SettingEvent
from protocols.blotter.model import Blotter, Row
from protocols.dialect import Dialect
from protocols.errors import BadInputError
from protocols.events import Event
from protocols.message import Message, to_decimal, to_text
from protocols.registry import venue_module
from protocols.util.text import did_you_mean

UNKNOWN_YET = "…"
_PLACEHOLDER = re.compile(r"\{([^{}]+)\}")
_MAX_RANGE = 10_000
_START_COST = 50


class _ExactNumbers(ast.NodeTransformer):
    def visit_Constant(self, node: ast.Constant) -> ast.Constant:
        exact: Any = Decimal(str(node.value)) if isinstance(node.value, float) else node.value
        return ast.Constant(exact)


@lru_cache(maxsize=4096)
def parse_expression(text: str) -> Any:
    try:
        return _ExactNumbers().visit(ast.parse(text.removeprefix("$").strip(), mode="eval").body)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise BadInputError(f"{text:.80} is not a valid expression") from None


def load_plugin(checklist: Checklist) -> ModuleType | None:
    """A module of this package with FUNCTIONS for expressions and ACTIONS for `perform` steps."""
    plugin = venue_module("checklists", checklist.plugin)
    if checklist.plugin and plugin is None:
        plugin = venue_module("checklists", f"{checklist.plugin.partition('.')[0]}.hooks")
        if checklist.plugin not in getattr(plugin, "FORMER_NAMES", ()):
            raise BadInputError(f"{checklist.id}: there is no plugin {checklist.plugin}.")
    return plugin


class _Names(dict[str, Any]):
    def __init__(self, look_up: Callable[[str], Any]) -> None:
        super().__init__()
        self._look_up = look_up

    def __missing__(self, name: str) -> Any:
        return self._look_up(name)


class Namespace:
    """One for each attempt. A plugin's functions get it as their first argument.

    `blotter` must be the order state as of the event in hand, whether that is live or being replayed.
    """

    def __init__(
        self,
        checklist: Checklist,
        profile: Profile,
        dialects: Mapping[str, Dialect],
        blotter: Blotter,
        refs: Mapping[str, Ref] | None = None,
    ) -> None:
        self.checklist, self.profile, self.dialects, self.blotter = checklist, profile, dialects, blotter
        self.pace = profile.pace
        self.refs: dict[str, Ref] = {}
        self.sent_ids: set[tuple[str, str]] = set()
        self.inherit(refs or {})
        self.events: list[Event] = []
        """The attempt so far, less the messages that a session refused or still holds, and old bystanders."""
        self.taken = 0
        """How many there have been, with those that were forgotten."""
        self.labels: dict[str, str] = {}
        """What a tester calls each of the refs."""
        self.firm_called = "us"
        """In the words of an expectation, as in "a Logout from us"."""
        self.memory: dict[str, Any] = {}
        """For a plugin function that is asked after every event, and so must not count them all again."""
        self.now = 0.0
        self.functions: dict[str, Callable[..., Any]] = {
            **FUNCTIONS,
            "str": to_text,
            "range": lambda *bounds: list(range(*bounds)[:_MAX_RANGE]),
            "now": self._moment,
            "has": self._has,
            "row": self._row,
            "entered": self._entered,
            "messages": self._messages,
        }
        for name, function in getattr(load_plugin(checklist), "FUNCTIONS", {}).items():
            self.functions[name] = partial(function, self)
        self._fixed = profile.names(checklist)
        self._case = ""
        self._evaluator: Evaluator | None = None
        self._locals: Mapping[str, Any] = {}
        self._budget: Budget | None = None

    def inherit(self, refs: Mapping[str, Ref]) -> None:
        """Take over what an earlier case named."""
        self.refs.update(refs)
        self.sent_ids.update(each for ref in refs.values() for each in ref.ids)

    def value(self, written: Any, **names: Any) -> Any:
        """Evaluate each text that starts with $, however deep. `names` are added for the while."""
        if isinstance(written, dict):
            return {key: self.value(value, **names) for key, value in written.items()}
        if isinstance(written, list):
            return [self.value(item, **names) for item in written]
        if not isinstance(written, str) or not written.startswith("$"):
            return written
        if written.startswith("$$"):
            return written[1:]
        outer, self._locals = self._locals, {**self._locals, **names}
        outer_budget, self._budget = self._budget, self._budget or Budget()
        # Making one is slow, so it is kept. An expression that this one uses needs another.
        evaluator, self._evaluator = self._evaluator or Evaluator(_Names(self.name), self.functions), None
        try:
            self._budget.left -= _START_COST
            evaluator.budget = self._budget
            return evaluator.eval(written, parse_expression(written))
        except BadInputError:
            raise
        except Exception as error:  # whatever a hand-written expression can raise
            raise BadInputError(f"{written:.200} cannot be worked out: {error}") from None
        finally:
            self._locals, self._budget, self._evaluator = outer, outer_budget, evaluator

    def number(self, written: str, **names: Any) -> float:
        value = self.value(written, **names)
        number = to_decimal(str(value) if isinstance(value, float) else value)
        if number is None:
            raise BadInputError(f"{written} must be a number")
        return float(number)

    def holds(self, condition: str, **names: Any) -> bool:
        return bool(self.value(f"${condition.removeprefix('$')}", **names))

    def text(self, sentence: str, **names: Any) -> str:
        """Fill each {expression}. One that cannot be worked out yet shows as an ellipsis."""

        def fill(found: re.Match[str]) -> str:
            try:
                return to_text(self.value(f"${found[1]}", **names))
            except BadInputError:
                return UNKNOWN_YET

        return _PLACEHOLDER.sub(fill, sentence)

    def name(self, name: str) -> Any:
        if name in self._locals:
            return self._locals[name]
        if name in self.refs:
            return self.refs[name].values
        if name in self._fixed:
            return self._fixed[name]
        if name in self.checklist.derived:
            return self.value(typed(self.checklist.derived[name]))
        if name == "blotter":
            return self.blotter
        if name in self.labels:
            raise BadInputError(f"{self.labels[name]} is not known yet")
        if name in self.checklist.values or name in self.checklist.instruments:
            raise BadInputError(f"the profile does not give {name}")
        known = [*self.refs, *self._fixed, *self.checklist.derived]
        raise BadInputError(f"{name} is not known.{did_you_mean(name, known)}".rstrip("."))

    def read(self, event: Event) -> Values:
        assert event.message
        return readable(event.message.fields, self.dialects[event.gateway].dictionary)

    def ids(self, event: Event) -> Ids:
        return self.dialects[event.gateway].rules.ids(event.message) if event.message else frozenset()

    def label(self, name: str) -> str:
        return self.labels.get(name, "the earlier message") if name not in ("", "it") else "the request"

    def is_pending(self, event: Event) -> bool:
        """Whether a message only says that the answer to a request is yet to come."""
        if event.message is None:
            return False
        view = self.dialects[event.gateway].dictionary.roles.read(event.message)
        return view.text("exec_type").startswith("pending")

    def with_settings(self, settings: Mapping[str, Any]) -> "Namespace":
        """A namespace to try other values of the profile in. It shares the refs and the functions."""
        trial = copy(self)
        trial._evaluator = None
        for path, value in settings.items():
            trial._change(path, value)
        return trial

    def _change(self, path: str, value: Any) -> None:
        self.profile = with_setting(self.profile, path, value)
        self._fixed = self.profile.names(self.checklist)

    def take(self, event: Event) -> None:
        """Note an event, and bring the refs that it concerns up to date."""
        if not (event.admission.counts or event.duplicate):
            return
        self.keep(event)
        if event.message is None:
            if isinstance(event, AttemptEvent):
                self._case = event.case
            elif isinstance(event, SettingEvent) and event.case in ("", self._case):
                self._change(event.path, event.new)
        elif not event.duplicate and (self.refs or event.direction == "out"):
            (self._take_request if event.direction == "out" else self._take_reply)(event, event.message)

    def keep(self, event: Event) -> None:
        self.events.append(event)
        self.taken += 1

    def since(self, taken: int) -> list[Event]:
        """The events that have come since `taken` had that value."""
        return self.events[max(len(self.events) - (self.taken - taken), 0) :]

    def _take_request(self, event: Event, message: Message) -> None:
        ids = self.ids(event)
        self.sent_ids |= ids
        if self.refs and self.dialects[event.gateway].dictionary.roles.of(message) == "amend":
            for ref in self.refs.values():
                if ref.follows and not ref.ids.isdisjoint(ids):
                    ref.amendment = self.read(event)

    def _take_reply(self, event: Event, message: Message) -> None:
        dialect, ids = self.dialects[event.gateway], self.ids(event)
        for ref in self.refs.values():
            if not ref.ties(ids, self.sent_ids):
                continue
            ref.learn(ids)
            if dialect.rules.refusal(message):
                ref.amendment = None
            elif event.gateway in ref.follows:
                ref.update(self.read(event))
                if ref.amendment and dialect.dictionary.roles.read(message).text("exec_type") == "replaced":
                    ref.amended()

    def _moment(self, seconds: int | Decimal = 0, days: int = 0) -> datetime:
        return datetime.fromtimestamp(self.now, UTC) + timedelta(days, float(seconds))

    def _has(self, name: str) -> bool:
        return name in self.profile.gateways or name in self._fixed or name in self.refs

    def _entered(self, values: Values) -> Values:
        """Of a named order. Of anything else, the values as they are."""
        return next((ref.entered for ref in self.refs.values() if ref.values is values), None) or values

    def _row(self, values: Values) -> Row:
        """The blotter row of a named order or quote."""
        ids = next((ref.ids for ref in self.refs.values() if ref.values is values), set())
        keys = sorted(ids, key=lambda each: (each[0] != "order", each))
        if row := self.blotter.orders.find(*keys) or self.blotter.quotes.find(*keys):
            return row
        raise BadInputError("it is not in the blotter")

    def _messages(self, name: str = "", gateway: str = TRADING, direction: str = "in") -> list[Values]:
        return [
            Values(self.read(event), time=Decimal(f"{event.time:.6f}"), duplicate=event.duplicate)
            for event in self.events
            if event.message
            and (event.gateway, event.direction) == (gateway, direction)
            and name in ("", event.message.name)
        ]
