"""Functions for the standard FIX checklists' expressions."""

from typing import Any

from checklists.cases.model import TRADING
from checklists.judge.namespace import Namespace


def if_defined(namespace: Namespace, message: str, field: str, value: Any) -> Any:
    """The value, or nothing where the counterparty's dictionary leaves the field out of that message."""
    members = namespace.dialects[TRADING].dictionary.message(message).fields
    return value if any(member.name == field for member in members) else ""


def usual_time_in_force(namespace: Namespace) -> str:
    """Day, or good till cancel at a counterparty that trades round the clock and has no day orders."""
    codes = namespace.dialects[TRADING].dictionary.field("TimeInForce").codes
    return "GTC" if "1" in codes and "0" not in codes else "Day"


def throttled(namespace: Namespace, per_second: int) -> bool:
    """Whether some of the attempt's orders were refused, or all were acknowledged no faster than a limit."""
    rules = namespace.dialects[TRADING].rules
    counted, earlier = namespace.memory.get("throttled", (0, []))
    times = list(earlier)
    for event in namespace.events[counted:]:
        if event.message and event.direction == "in":
            if rules.refusal(event.message):
                return True
            if event.message.get("ExecType") == "0":
                times.append(event.time)
    namespace.memory["throttled"] = len(namespace.events), times
    # A limit counted by the clock's seconds lets two seconds' worth through around the turn of a second.
    return len(times) > 2 * per_second and times[-1] - times[0] >= len(times) / per_second - 2


FUNCTIONS = {function.__name__: function for function in (if_defined, usual_time_in_force, throttled)}
