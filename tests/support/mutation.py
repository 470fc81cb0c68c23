"""Corrupts the replies that a verdict rests on, one field at a time, and judges the case again.

It never reads what a case expects. The meaningful fields are the terms, flags, ids, quantities and states in
a reply about something that the firm sent. Some of them are the venue's own news, which nothing that the firm
has can contradict. `venues_own` says which, and they are counted apart.
"""

import copy
import pickle
from dataclasses import dataclass, replace
from decimal import Decimal
from fnmatch import fnmatchcase

from checklists.cases.model import TRADING
from checklists.journal.admitter import in_counting_order
from checklists.journal.store import Journal
from checklists.judge.replay import new_blotter, stored_judge
from checklists.records import AttemptEvent
from protocols.blotter.book import MARKET_DATA
from protocols.message import to_decimal, to_text
from tests.support.runs import failures, whole_run

PRICES = {"price", "stop_px", "last_px", "avg_px", "bid_px", "offer_px"}
TOTALS = {"cum_qty", "leaves_qty"}
QUANTITIES = {"order_qty", "min_qty", "display_qty", "last_qty", "bid_size", "offer_size", *TOTALS}
VENUE_IDS = {"order_id", "trade_id", "exec_ref_id"}
FIRM_IDS = {"cl_ord_id", "orig_cl_ord_id", "quote_id", "quote_msg_id", "quote_req_id", "request_id"}
OTHERS = {
    *("symbol", "security_id", "side", "ord_type", "time_in_force", "expire_time", "expire_date"),
    *("exec_inst", "account", "display_method", "exec_type", "exec_trans_type", "ord_status"),
    *("quote_type", "quote_status", "quote_ack_status", "mass_cancel_type", "mass_cancel_response"),
    *("trade_report_status", "cross_id", "cxl_rej_response_to", "order_capacity", "account_type"),
}
MEANINGFUL = PRICES | QUANTITIES | VENUE_IDS | FIRM_IDS | OTHERS | {"flag"}
DEDUCIBLE = {
    *TOTALS,
    *FIRM_IDS,
    "last_qty",
    "avg_px",
    "exec_ref_id",
    "exec_type",
    "exec_trans_type",
    "ord_status",
}
DEDUCIBLE |= {
    "quote_status",
    "quote_ack_status",
    "mass_cancel_response",
    "trade_report_status",
    "cxl_rej_response_to",
}
"""These follow from the request and the reports before, though no earlier message has the field."""
IN_A_QUOTE = {"side": "bid_px", "price": "bid_px", "order_qty": "bid_size", "display_qty": "bid_size"}
SURVIVORS = [
    (
        ["* replaced order_id"],
        "FIX lets a venue give an amended order, or the sides of a new quote, new ids.",
    ),
    (
        ["* restated ord_type", "* replaced ord_type"],
        "A restatement, or an amendment by the staff, may change an order's type.",
    ),
    (
        [
            "cancel_reject  ord_status",
            "* trade_correct ord_status",
            "* trade_cancel ord_status",
            "* trade ord_status",
            "* replaced ord_status",
        ],
        "Two statuses fit the same quantities, such as Filled and Done for day, or Replaced and New.",
    ),
    (
        ["* new ord_status", "* burgundy.repriced ord_status"],
        "Burgundy may park a pegged order at any time.",
    ),
    (
        ["* order_status *", "* trade_cancel exec_type", "* trade_correct exec_type"],
        "In a status report, or under FIX 4.2's ExecTransType, the field tells nothing about the order.",
    ),
    (
        ["quote_status  quote_status", "mass_quote_ack  quote_status", "quote_status replaced exec_type"],
        "A venue may end or refuse a quote, or a side of it, as soon as it comes.",
    ),
    (
        ["* trade last_px", "* trade last_qty"],
        "The fill is still within the limit and the quantity, and its message has no totals.",
    ),
    (
        ["* trade exec_type"],
        "The copy of a bust may overtake its original.",
    ),
    (
        [
            "trade_report *",
            "quote  quote_id",
            "* order_capacity",
            "* account_type",
            "* trade flag",
            "* trade_cancel avg_px",
        ],
        "The trade came from an RFQ, a quote or a two-sided report, so there is no order to compare it with.",
    ),
    (
        [
            "* done_for_day leaves_qty",
            "* trade_cancel display_qty",
            "* rejected cum_qty",
            "* trade_correct trade_id",
        ],
        "The checks leave this field open in this kind of report, where venues differ.",
    ),
    (
        ["* new cl_ord_id", "* canceled order_id", "cancel_reject  cl_ord_id"],
        "The reply now reads as the first news of another order, and the step takes any order's.",
    ),
    (
        ["* rejected ord_status"],
        "The reject of a duplicate ClOrdID may give the status of the order that has that id.",
    ),
]
"""Patterns of a message's role, its ExecType and the field's role."""
EVENTS_OF_A_LOAD, LONGEST_THREAD = 2000, 100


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
    news: str
    """Why the firm cannot know the right value, if it cannot."""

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


def venues_own(role, name, view, earlier):
    """`earlier` are the messages so far about the same order, quote or request, as (direction, values)."""
    sent = {
        key: value for direction, values in earlier if direction == "out" for key, value in values.items()
    }
    stated = {key for _, values in earlier for key in values}
    pegged = {"pegged", "lse.offset"} & {sent.get("ord_type"), sent.get("lse.order_sub_type")}
    unpriced = pegged or "burgundy.peg_type" in sent or sent.get("ord_type") in ("market", "stop")
    exec_type = view.text("exec_type")
    if (
        role == "last_px"
        and exec_type == "trade"
        and "last_px" not in stated
        and not sent.keys() & PRICES - {"stop_px"}
    ):
        return "the price of a fill of an order with no limit"
    if role == "display_qty" and (
        sent.get("display_method") == "random" or sent.get("lse.order_sub_type") == 51
    ):
        return "a random peak"
    if role == "order_id" and view.message.get(name) not in (values.get(role) for _, values in earlier):
        return "a value that the venue is the first to state"
    if unpriced and (role == "price" or (role == "last_px" and exec_type != "trade")):
        return "a price that the venue works out"
    if (
        role in ("price", "order_qty", "display_qty")
        and exec_type == "restated"
        and view.text("restatement_reason") != "100"
    ):
        return "the terms of a restatement"
    if role == "trade_id" and exec_type == "trade" and view.role == "execution_report":
        return "a value that the venue is the first to state"
    if role in DEDUCIBLE or role == "last_px" or IN_A_QUOTE.get(role) in sent:
        return ""
    return "" if stated & {role, name} - {"flag"} else "a value that the venue is the first to state"


def values_of(dictionary, message):
    """Each field that is not blank, by name and by role, those in groups and parts included."""
    view = dictionary.roles.read(message)
    found = {
        name: value for _, name, value in places(message.fields) if not is_blank(dictionary, name, value)
    }
    by_role = {
        part.names[name]: part.fields.get(part.names[name])
        for part in (*view.parts, view)
        for name in found
        if name in part.names
    }
    return found | by_role


def is_blank(dictionary, name, value):
    unset = to_decimal(value) == 0 and to_text(value) not in dictionary.field(name).codes
    return unset or to_text(value) in ("", "NONE")


class Trial:
    """One passed attempt, with the order state as it found it."""

    def __init__(self, journal, result, blotter, events, earlier):
        self.journal, self.result, self.events = journal, result, events
        self.rules, self.earlier = blotter.rules, earlier
        blotter.rules = {}
        self.before, blotter.rules = pickle.dumps(blotter), self.rules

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
        dictionary = self.journal.dialects[event.gateway].dictionary
        view, earlier = dictionary.roles.read(event.message), self.earlier[event.number]
        ours = any(direction == "out" for direction, _ in earlier)
        if not ours or dictionary.role(event.message) or view.role in MARKET_DATA:
            return
        names = {name: role for part in (*view.parts, view) for name, role in part.names.items()}
        for path, name, value in places(event.message.fields):
            role = names.get(name, "flag" if name in dictionary.roles.echoed else "")
            if role not in MEANINGFUL or (is_blank(dictionary, name, value) and role not in TOTALS):
                continue
            fields = holder = copy.deepcopy(event.message.fields)
            for step in path:
                holder = holder[step]
            holder[name] = wrong_value(dictionary, name, role, value, view.text("side"))
            corrupted = replace(event, message=replace(event.message, fields=fields))
            news = venues_own(role, name, view, earlier)
            yield Mutant(self.result.case, corrupted, role, name, value, holder[name], view, news)


def earlier_messages(journal, events):
    """For each message, those before it that it is tied to by an id, directly or through another."""
    threads, found, gateways = {}, {}, {}
    for event in (event for event in events if event.message):
        dialect = journal.dialects[event.gateway]
        ids = {each for each in dialect.rules.ids(event.message) if each[0] != "trade"}
        thread = {number: told for each in ids for number, told in threads.get(each, {}).items()}
        gateways[event.number] = event.gateway
        # A copy may overtake its original, which is still judged as the first news.
        told = [each for each in sorted(thread) if event.gateway != TRADING or gateways[each] == TRADING]
        found.setdefault(event.number, [thread[number] for number in told])
        thread[event.number] = event.direction, values_of(dialect.dictionary, event.message)
        latest = dict(sorted(thread.items())[-LONGEST_THREAD:])
        threads.update((each, latest) for each in ids)
    return found


def trials(journal, results):
    """One for each passed case, in the run's order."""
    passed = {result.attempt: result for result in results if result.verdict == "passed"}
    events = list(in_counting_order(journal.events()))
    earlier, blotter = earlier_messages(journal, events), new_blotter(journal)
    for event in events:
        if isinstance(event, AttemptEvent) and event.number in passed:
            own = [each for each in events if event.number in (each.attempt, each.number)]
            if len(own) < EVENTS_OF_A_LOAD:
                yield Trial(journal, passed[event.number], blotter, own, earlier)
        blotter.apply(event)


def mutants_of(checklist, every=1):
    """Each with its trial, for all the checklist's cases or for one in `every`."""
    run = whole_run(checklist)
    assert not failures(run.results), "Only a case that passes can be put to the test."
    with Journal.open(run.path) as journal:
        for trial in trials(journal, run.results[::every]):
            yield from ((trial, mutant) for mutant in trial.mutants())


def reason_to_survive(mutant):
    """Why the checks let the corrupted reply pass, or nothing if that is not known."""
    kind = mutant.view.role, mutant.view.text("exec_type"), mutant.role
    for patterns, reason in SURVIVORS:
        if any(fnmatchcase(" ".join(kind), pattern) for pattern in patterns):
            return reason
    return ""
