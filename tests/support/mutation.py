"""Corrupts the replies that a verdict rests on, one field at a time, and judges the case again.

It never reads what a case expects. A field is meaningful if the firm can know its right value: the terms,
ids, quantities and states in a reply about something that the firm sent. So a message that answers nothing of
the firm's, a field left blank, and the first mention of an id that the venue chooses are left alone.
"""

import copy
import pickle
from dataclasses import dataclass, replace
from decimal import Decimal

from checklists.journal.admitter import in_counting_order
from checklists.judge.replay import new_blotter, stored_judge
from checklists.records import AttemptEvent
from protocols.message import to_decimal, to_text
from protocols.role_view import NO_ID

PRICES = {"price", "stop_px", "last_px", "avg_px", "bid_px", "offer_px"}
TOTALS = {"cum_qty", "leaves_qty"}
QUANTITIES = {"order_qty", "min_qty", "display_qty", "last_qty", "bid_size", "offer_size", *TOTALS}
VENUE_IDS = {"order_id", "trade_id", "exec_ref_id"}
FIRM_IDS = {"cl_ord_id", "orig_cl_ord_id", "quote_id", "quote_msg_id", "quote_req_id", "request_id"}
OTHERS = {
    *("symbol", "security_id", "side", "ord_type", "time_in_force", "expire_time", "expire_date"),
    *("exec_inst", "account", "display_method", "exec_type", "exec_trans_type", "ord_status"),
    *("quote_type", "quote_status", "quote_ack_status", "mass_cancel_type", "mass_cancel_response"),
    *("trade_report_status", "cross_id", "cxl_rej_response_to"),
}
MEANINGFUL = PRICES | QUANTITIES | VENUE_IDS | FIRM_IDS | OTHERS
EVENTS_OF_A_LOAD = 2000


@dataclass(frozen=True)
class Mutant:
    case: str
    event: object
    """The corrupted one."""
    role: str
    field: str
    was: object
    now: object
    view: object
    """The reply as it came."""

    def __str__(self):
        kind = f"{self.event.message.name} {self.view.text('exec_type')}".strip()
        return f"{self.case} #{self.event.number} {kind}: {self.field} {self.was} -> {self.now}"


def wrong_value(dictionary, name, role, value, side):
    """A near miss, of the kind that a wrong layout or a slip at the venue gives."""
    number, codes = to_decimal(value), list(dictionary.field(name).codes)
    if role in PRICES:
        step = max(abs(number) / 50, Decimal("0.01")).quantize(Decimal("0.01"))
        wrong = number - step if side == "sell" else number + step  # against the firm
    elif role in QUANTITIES:
        wrong = int(number) + 1
    elif len(codes) > 1 and to_text(value) in codes:
        wrong = codes[(codes.index(to_text(value)) + 1) % len(codes)]
        return int(wrong) if isinstance(value, int) else wrong
    elif not isinstance(value, str):
        wrong = value + 100_003
    elif role in ("expire_time", "expire_date"):
        return f"{int(value[:4]) + 1}{value[4:]}"
    else:
        return f"9{value}" if value.isdecimal() else f"Z{value}"
    return to_text(wrong) if isinstance(value, str) else wrong


def places(fields, path=()):
    for name, value in fields.items():
        if isinstance(value, list):
            for index, entry in enumerate(value):
                yield from places(entry, (*path, name, index))
        else:
            yield path, name, value


class Trial:
    """One passed attempt, with the order state as it found it."""

    def __init__(self, journal, result, blotter, events, mentioned, sent_ids):
        self.journal, self.result, self.events = journal, result, events
        self.before, self.mentioned, self.sent_ids = pickle.dumps(blotter), mentioned, sent_ids
        self.rules = blotter.rules

    def judge(self, corrupted=None):
        blotter = pickle.loads(self.before)
        blotter.rules = self.rules
        judge = stored_judge(self.journal, self.events[0], blotter)
        for stored in self.events:
            event = replace(corrupted if corrupted and corrupted.number == stored.number else stored)
            event.admission, event.findings = stored.admission, ()
            event.findings = tuple(blotter.apply(event))
            judge.take([event])
            if judge.verdict:
                break
        return judge

    def evidence(self, judge):
        steps = (step for step in judge.results if not step.preparation)
        return {number for step in steps for number in step.evidence}

    def survives(self, mutant):
        judge = self.judge(mutant.event)
        return judge.verdict == "passed" and mutant.event.number in self.evidence(judge)

    def mutants(self):
        judge = self.judge()
        assert judge.verdict == "passed", f"{self.result.case} does not pass again: {judge.reason}"
        evidence = self.evidence(judge)
        for event in self.events:
            if event.number in evidence and event.message and event.direction == "in":
                evidence.remove(event.number)
                yield from self._of_reply(event)

    def _of_reply(self, event):
        dialect = self.journal.dialects[event.gateway]
        roles, view = dialect.dictionary.roles, dialect.dictionary.roles.read(event.message)
        if self.sent_ids.get(event.number) is None or dialect.dictionary.role(event.message):
            return
        names = {name: role for part in (*view.parts, view) for name, role in part.names.items()}
        for path, name, value in places(event.message.fields):
            role = names.get(name, "flag" if name in roles.echoed else "")
            blank = to_text(value) in ("", "NONE") or (
                to_decimal(value) == 0 and not dialect.dictionary.field(name).codes
            )
            first_mention = role in VENUE_IDS and self.mentioned.get(to_text(value)) == event.number
            if (role not in MEANINGFUL and role != "flag") or (blank and role not in TOTALS) or first_mention:
                continue
            fields = holder = copy.deepcopy(event.message.fields)
            for step in path:
                holder = holder[step]
            holder[name] = wrong_value(dialect.dictionary, name, role, value, view.text("side"))
            corrupted = replace(event, message=replace(event.message, fields=fields))
            yield Mutant(self.result.case, corrupted, role, name, value, holder[name], view)


def trials(journal, results):
    """One for each passed case, in the run's order."""
    passed = {result.attempt: result for result in results if result.verdict == "passed"}
    events = list(in_counting_order(journal.events()))
    mentioned, ours, replies = {}, set(), {}
    for event in (event for event in events if event.message):
        ids = {value for _, value in journal.dialects[event.gateway].rules.ids(event.message)}
        for _, _, value in places(event.message.fields):
            if to_text(value) not in NO_ID:
                mentioned.setdefault(to_text(value), event.number)
        if event.direction == "out" or ids & ours:
            ours |= ids
            replies[event.number] = ids
    blotter = new_blotter(journal)
    for event in events:
        if isinstance(event, AttemptEvent) and event.number in passed:
            own = [each for each in events if event.number in (each.attempt, each.number)]
            if len(own) < EVENTS_OF_A_LOAD:
                yield Trial(journal, passed[event.number], blotter, own, mentioned, replies)
        blotter.apply(event)
