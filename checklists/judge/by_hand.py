"""Messages that the tester sends by hand during an attempt. Neither they nor their replies satisfy a step."""

from dataclasses import dataclass

from checklists.judge.correlation import Ref
from checklists.judge.namespace import Namespace
from checklists.records import ByHandEvent
from protocols.events import Event


@dataclass
class _Request:
    gateway: str
    ref: Ref
    own_order: bool
    """It concerns nothing that the case sent, so all that follows from it is the tester's too."""
    answered: bool = False


class SentByHand:
    def __init__(self, namespace: Namespace) -> None:
        self._namespace = namespace
        self._announced: dict[str, str] = {}
        self._requests: list[_Request] = []

    def announce(self, event: ByHandEvent) -> None:
        """A logon is left out, since a step that logs on only looks at what follows its own action."""
        if event.action != "logon":
            self._announced[event.gateway] = event.message_name

    def refs(self) -> list[Ref]:
        return [request.ref for request in self._requests]

    def owns(self, event: Event) -> bool:
        """Whether the event is a message sent by hand, or a reply to one."""
        if event.message is None or not (self._announced or self._requests):
            return False
        if event.direction == "in":
            return any(self._answers(request, event) for request in self._requests)
        if self._announced.get(event.gateway) not in ("", event.message.name):
            return False
        del self._announced[event.gateway]
        ids, ref = self._namespace.ids(event), Ref()
        named = [each for each in self._namespace.refs.values() if not each.ids.isdisjoint(ids)]
        ref.add_request(set(ids).difference(*(each.ids for each in named)))
        for each in named:
            each.add_request(ids)  # so that later steps follow an order that was amended by hand
        self._requests.append(_Request(event.gateway, ref, own_order=not named))
        return True

    def _answers(self, request: _Request, reply: Event) -> bool:
        namespace, ids = self._namespace, self._namespace.ids(reply)
        if request.answered and not request.own_order:
            return False
        if request.ref.ids.isdisjoint(ids):
            # A session's reject or heartbeat carries no id, and answers whatever was sent last.
            if ids or request.answered or reply.gateway != request.gateway:
                return False
            assert reply.message
            if request.ref.ids and not namespace.dialects[reply.gateway].rules.refusal(reply.message):
                return False
        request.ref.learn(ids)
        request.answered = request.answered or (reply.admission.counts and not namespace.is_pending(reply))
        return True
