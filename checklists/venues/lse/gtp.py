"""What the GTP checklist needs beyond the case format."""

from checklists.judge.namespace import Namespace
from protocols.venues.lse.gtp import COMPLETE, RESPONSES, UNIT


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
