"""What a real venue needs from the tester: passwords, and their word that it is a test environment."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tui.screens.base import ActionScreen
    from tui.screens.desk import DeskScreen


def opened(screen: "ActionScreen") -> None:
    async def prompt(question: str) -> str | None:
        from tui.screens.dialogs import Ask

        return await screen.ask(Ask("Password", question, secret=True))

    if desk := getattr(screen, "desk", None):
        desk.gateways.passwords.prompt = prompt


async def may_fire(screen: "DeskScreen") -> bool:
    from tui.screens.dialogs import Confirm

    desk = screen.desk
    if desk and not desk.gateways.test_environment:
        addresses = ", ".join(link.address for link in desk.links.values())
        question = (
            f"Orders will go to {addresses}.\nIs that the exchange's test environment, and no live market?"
        )
        answer = await screen.ask(Confirm("A real venue", question, "It is a test environment", key="y"))
        desk.gateways.test_environment = bool(answer)
    return desk is None or desk.gateways.test_environment
