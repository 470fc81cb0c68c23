"""MEFF: delta protection pulls a quote on FIX, and fills arrive on the binary protocol."""

from tests.support.piloting import rehearsing

CASES = {
    "meff-fix": ("ZCNX01", "ZORD01", "ZORD04", "ZQTE07"),
    "meff-binary": ("BCNX01", "BPAR01", "BORD01", "BORD04"),
}


async def meff(shoot):
    for checklist, cases in CASES.items():
        async with rehearsing(checklist) as user:
            for case_id in cases[:-1]:
                await user.desk.run_case(case_id)
            await user.go_to(cases[-1])
            for _ in range(3):
                await user.step()
            await shoot(user, checklist)
