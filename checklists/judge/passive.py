"""The doubts that are called for when other software does the sending, and says nothing of what it means."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from checklists.cases.model import Step
from checklists.judge.namespace import Namespace
from protocols.events import Event

_SWEEPING = re.compile("(?i)mass|bulk|global|(cancel|delete).*all")


@dataclass(frozen=True)
class Observed:
    primaries: Mapping[str, str] = field(default_factory=dict)
    """Each gateway's first address."""
    opening: int = 0
    """The number of a request that is never given up for a second try."""

    def another_cause(self, step: Step, namespace: Namespace, event: Event) -> str:
        """How the firm brought about by other means what the step waits for, if it did."""
        data = event.data
        session = step.session if step.session and step.session.gateway == event.gateway else None
        if session and session.action == "drop" and data.get("state") == "closed":
            can_log_out = namespace.dialects[event.gateway].dictionary.with_role("logout", "firm")
            if (can_log_out and data.get("orderly")) or data.get("by") == "venue":
                return "The line was not dropped by the application, but logged out or closed by the venue."
        elif session and session.address in ("secondary", "other") and data.get("state") == "up":
            primary = self.primaries.get(event.gateway, "")
            lines = (one for one in reversed(namespace.events) if one.gateway == event.gateway)
            last = next((one.data["address"] for one in lines if one.data.get("state") == "closed"), primary)
            if data["address"] == (last if session.address == "other" else primary):
                return "The application did not move to another address."
        elif step.exchange and event.direction == "out" and event.message and namespace.refs:
            foreseen = step.expect and any(leaf.direction == "out" for leaf in step.expect.leaves())
            concerns = any(not ref.ids.isdisjoint(namespace.ids(event)) for ref in namespace.refs.values())
            if not foreseen and (concerns or _SWEEPING.search(event.message.name)):
                return f"The application sent {event.message.name} where the staff were to act."
        return ""
