"""Studying the traffic on any screen that shows it: two messages compared, and an order's timeline."""

from checklists.composer.order_history import row_of
from protocols.blotter.model import TradeRow
from protocols.errors import BadInputError
from tui.desk.diff_and_history import Comparison, OrderHistory
from tui.dialogs.finder import Finder
from tui.screen import ActionScreen
from tui.widgets.traffic import Traffic

_NEIGHBOURS = 200
_NOISE = ("heartbeat", "framing")


async def compare_messages(screen: ActionScreen, traffic: Traffic) -> None:
    """The other message is one of those around it in its pane, so a filter brings far ones near."""

    journal = traffic.recorder.journal
    traffic.catch_up()
    log = next((each for each in traffic.logs if each.cursor >= 0), traffic.messages)
    at = log.cursor if log.cursor >= 0 else log.count
    near = {
        index: event
        for index in range(log.count)[max(0, at - _NEIGHBOURS) : at + _NEIGHBOURS]
        if (event := journal.event(log.number(index))).message
        if index == at or journal.dialects[event.gateway].dictionary.role(event.message) not in _NOISE
    }
    at = at if log.cursor >= 0 else max(near, default=0)
    if at not in near or (message := (event := near.pop(at)).message) is None:
        raise BadInputError("Choose a message first, in the message pane.")
    others = sorted(
        (bool(other.message and other.message.name != message.name), abs(index - at), index)
        for index, other in near.items()
    )
    if not others:
        raise BadInputError("The pane has no other message to compare it with.")
    finder = Finder(f"Compare this {message.name} with", [log.row(index, 0) for *_, index in others])
    if isinstance(place := await screen.ask(finder), int):
        pair = sorted([event, near[others[place][2]]], key=lambda each: each.number)
        await screen.ask(Comparison(journal, *pair))


async def show_timeline(screen: ActionScreen, traffic: Traffic) -> None:

    blotter = traffic.recorder.blotter
    traffic.catch_up()
    row = traffic.chosen_row or row_of(blotter, traffic.event)
    if row is None and traffic.messages.cursor < 0:
        row = next((table[-1] for table in (blotter.orders, blotter.quotes) if table), None)
    if isinstance(row, TradeRow) and row.order_place is not None:
        row = blotter.orders[row.order_place]
    if row is None or not row.events:
        raise BadInputError("Choose an order or a quote first, or one of its messages.")
    if number := await screen.ask(OrderHistory(traffic.recorder.journal, row)):
        traffic.show_event(number)
        traffic.open_pane("detail")
