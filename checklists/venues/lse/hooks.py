"""Functions for the GTP checklist's expressions."""

from checklists.judge.namespace import Namespace
from protocols.venues.lse.gtp import COMPLETE, RESPONSES, UNIT

FORMER_NAMES = ("lse.gtp",)
"""What users' checklists may give as their `plugin` for this module."""


def _data_messages(namespace: Namespace, gateway: str) -> int:
    """How many have come since the service's last response, those of unknown types included."""
    count = 0
    for event in reversed(namespace.events):
        if event.message and (event.gateway, event.direction) == (gateway, "in"):
            if event.message.name in RESPONSES:
                break
            count += event.message.name not in (UNIT, COMPLETE)
    return count


FUNCTIONS = {"data_messages": _data_messages}
