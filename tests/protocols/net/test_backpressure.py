import asyncio

from protocols.net.backpressure import idle
from tests.support.virtual import virtual


async def chain(turns, done, seconds=0):
    for _ in range(turns):
        asyncio.get_running_loop()._jumping.elapsed += seconds  # the step's own work
        await asyncio.sleep(0)
    done.append("chain")


async def waiter(done):
    await idle()
    done.append("waiter")


@virtual
async def test_work_of_many_turns_goes_first_and_waiters_do_not_hold_each_other_up():
    done, loop = [], asyncio.get_running_loop()
    await asyncio.gather(waiter(done), waiter(done), chain(50, done, seconds=0.001))
    assert done == ["chain", "waiter", "waiter"]
    assert loop.time() < 0.06  # virtual time


@virtual
async def test_a_loop_that_is_never_idle_still_lets_a_waiter_through():
    done = []
    await asyncio.gather(waiter(done), chain(100, done, seconds=0.001))
    assert done == ["waiter", "chain"]
