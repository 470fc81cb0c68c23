"""Getting from a desk to the exchange's seat, when the venue is a simulator."""

from checklists.runner.desk import Desk
from simulator.control import ControlClient
from tui.actions import Action
from tui.screen import ActionScreen
from tui.seat.screen import SeatScreen


class SeatAccess:
    def __init__(self, screen: ActionScreen, desk: Desk) -> None:
        self._screen, self._desk = screen, desk

    def take_action(self) -> Action:
        desk = self._desk
        return Action(
            "Exchange's seat",
            self._take,
            "k",
            "See the simulator's books, and do what its staff do.",
            "Training",
            available=lambda: desk.profile.simulator,
            bar="case",
            label=lambda: "Seat" if desk.attempt and desk.attempt.needs == "staff" else "",
        )

    def hand_over_action(self) -> Action:
        return Action(
            "Trainer plays the staff",
            self._hand_over,
            help="Have the staff's steps wait for someone at certdesk seat, or take them back.",
            group="Training",
            available=lambda: self._desk.profile.simulator,
        )

    def _control(self) -> ControlClient:
        assert self._desk.profile.simulator
        simulator = self._desk.profile.simulator
        return ControlClient(simulator.control, simulator.token_file)

    def _take(self) -> None:
        if self._screen.is_active:
            title = self._desk.recorder.journal.header.title
            self._screen.app.push_screen(SeatScreen(self._control(), title, self._desk))

    def _hand_over(self) -> None:
        desk = self._desk
        desk.staff = None if desk.staff else self._control()
        self._screen.tell(
            "Enter plays the staff again." if desk.staff else "The staff's steps now wait for a trainer."
        )
