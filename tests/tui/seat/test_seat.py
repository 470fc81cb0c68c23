import asyncio
from contextlib import asynccontextmanager

import pytest
import tomlkit

from checklists.api.desk import open_desk, simulated
from checklists.catalog import load_checklist
from checklists.profile.model import profile_from
from protocols.errors import LineError
from simulator.control import ControlClient
from tests.support.piloting import SMALL, rehearsing, running
from tests.support.runs import CHECKLISTS
from tui.cli.commands.seat import attached_seat
from tui.cli.dispatch import main
from tui.openers import new_run
from tui.seat.action_form import StaffForm


@asynccontextmanager
async def served(name, folder):
    """What `certdesk sim --write-profile` sets up."""
    checklist, path = load_checklist(name), folder / "sim.toml"
    async with simulated(checklist, seed=1) as data:
        path.write_text(tomlkit.dumps(data), encoding="utf-8")
        yield checklist, profile_from(data, checklist), str(path)


async def test_orders_trades_and_the_ladder_from_inside_the_app():
    async with rehearsing("lse-fix", SMALL) as user:
        await user.go_to("MIT-130")
        await user.step()
        await user.step()
        [order] = user.desk.recorder.blotter.orders
        await user.press("k")
        await user.sees("•100  99.50", f"The firm asks: “Please cancel order {order.order_id}")

        await user.press("t")
        await user.sees("Quantity")
        await user.type("many")
        await user.press("enter")
        await user.sees("quantity cannot be many")
        await user.press(*["backspace"] * 4, "4", "0", "enter")
        await user.sees("•60  99.50", "40 99.50 traded")
        assert order.filled == 40

        await user.click("b Bust")
        await user.sees("Bust this trade?", "40 of 100001 at")
        assert order.filled == 40
        await user.press("enter")
        await user.sees("busted")
        assert order.filled == 0

        await user.press("x")
        await user.sees("No member has a live order.")
        await user.press("escape")
        await user.sees("✓ Passed", "At the seat.")


async def test_a_trainer_at_a_second_terminal_moves_instruments_and_users(tmp_path):
    async with (
        served("lse-fix", tmp_path) as (checklist, profile, path),
        open_desk(checklist, profile, attended=False) as desk,
        running(attached_seat(path), SMALL) as trainer,
    ):
        connection = desk.connections["trading"]

        async def log_on():
            await desk.gateways.logon("trading")
            await connection.settled()

        await trainer.click("200001")
        await trainer.press("h")
        await trainer.sees("200001 halted", "100001 continuous")
        await trainer.press("h")
        await trainer.sees("200001 continuous")
        await trainer.press("p")
        await trainer.click("Opening auction")
        await trainer.sees("200001 opening auction")

        await log_on()
        await trainer.sees("logged on")
        await trainer.press("s")
        await trainer.until(lambda: "AccountLocked" in connection.last_reason)
        await trainer.click("s Unsuspend")
        await trainer.no_longer_sees("suspended")

        await log_on()
        await trainer.press("c")
        await trainer.until(lambda: "closed the line" in connection.last_reason)

        await log_on()
        await trainer.press("f")
        await trainer.until(lambda: not connection.up)
        await log_on()
        assert (connection.up, connection.address) == (True, connection.settings.addresses[1])

        await trainer.press("escape", "k", "a")
        await trainer.sees("What the staff can do")
        await trainer.paste("set pass")
        await trainer.click("Set password")
        await trainer.sees("‹ trading ›")
        await trainer.type("Hush-123")
        await trainer.press("up", "right", "enter")
        await trainer.sees("✓ Set password: gateway post_trade")
        assert "Hush" not in trainer.text()


async def test_the_staffs_step_can_be_left_to_a_trainer(tmp_path):
    async with (
        served("lse-fix", tmp_path) as (checklist, profile, _),
        running(new_run(checklist, profile), SMALL) as trainee,
    ):
        await trainee.go_to("MIT-130")
        await trainee.step()
        await trainee.step()
        await trainee.sees("Play the staff")
        await trainee.press("ctrl+p")
        await trainee.paste("Trainer plays")
        await trainee.click("Have the staff's steps wait")
        await trainee.sees("They have done it")
        [order] = trainee.desk.recorder.blotter.orders
        await ControlClient(profile.simulator.control).act("cancel_order", {"order_id": order.order_id})
        await trainee.sees("✓ Passed")


@pytest.mark.parametrize("name", CHECKLISTS)
async def test_every_venue_has_a_seat_with_a_form_for_each_action(name, tmp_path):
    async with served(name, tmp_path) as (_, _, path), running(attached_seat(path), SMALL) as trainer:
        await trainer.sees("Bid", "Offer", "logged off")
        await trainer.press("h")
        await trainer.sees("halted", "h Resume")
        offered = await trainer.screen.offered()
        assert {"trade_against", "cancel_order", "bust_trade", "suspend", "fail_over"} < offered.keys()
        for action in offered.values():
            assert len(list(StaffForm(action, trainer.screen.known(), None).body())) == len(
                action["parameters"]
            )


async def test_the_chosen_one_of_a_gateways_users_is_suspended(tmp_path):
    async with served("burgundy", tmp_path) as (_, _, path), running(attached_seat(path), SMALL) as trainer:
        await trainer.click("TRADER2")
        await trainer.press("s")
        await trainer.sees("TRADER1 logged off", "TRADER2 suspended")


async def test_a_simulator_that_stops_is_told_and_cannot_be_attached_to(tmp_path):
    serving = served("lse-fix", tmp_path)
    *_, path = await serving.__aenter__()
    async with running(attached_seat(path), SMALL) as trainer:
        await trainer.sees("100001")
        await serving.__aexit__(None, None, None)
        await trainer.sees("Cannot reach the simulator")
    with pytest.raises(LineError, match="Cannot reach the simulator"):
        await attached_seat(path)(None)


def test_a_real_venue_has_no_seat(tmp_path, capsys):
    async def write():
        async with served("lse-fix", tmp_path) as (_, _, path):
            return path

    path = asyncio.run(write())
    data = tomlkit.parse((tmp_path / "sim.toml").read_text("utf-8"))
    del data["simulator"]
    (tmp_path / "sim.toml").write_text(tomlkit.dumps(data), encoding="utf-8")
    assert main(["seat", "--profile", path]) == 2
    assert "no [simulator] table" in capsys.readouterr().err


async def test_the_cursor_follows_the_newest_trade_until_another_is_chosen():
    async with rehearsing("lse-native", SMALL) as user:
        await user.desk.run_case("MIT-104")
        await user.press("k")
        trades = user.screen.trades
        await user.until(lambda: trades.count == 1)
        await user.desk.run_case("MIT-104")
        await user.until(lambda: trades.count == 2)
        assert trades.chosen is trades.records[0]
        trades.choose(1)
        oldest = trades.chosen["id"]
        await user.desk.run_case("MIT-104")
        await user.until(lambda: trades.count == 3)
        assert trades.chosen["id"] == oldest
