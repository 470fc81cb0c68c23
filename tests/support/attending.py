"""Working an attended desk as a tester does, one step at a time."""


async def go_on(desk):
    """Fire what is due, until the staff or the tester must act or the case is over."""
    await desk.settled()
    while desk.attempt.needs == "fire":
        await desk.fire()
        await desk.settled()
    return desk.attempt


async def reach_the_tester(desk, case_id):
    await desk.begin(case_id)
    return await go_on(desk)
