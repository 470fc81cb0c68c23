import asyncio

import pytest

from checklists.api.drill import open_exercise
from checklists.catalog import load_checklist
from checklists.journal.store import run_paths
from checklists.judge.namespace import UNKNOWN_YET
from checklists.training.model import all_drills, find_drill
from protocols.dialect import load_dialect
from protocols.errors import CertdeskError
from tests.support.virtual import clock, virtual

each_drill = pytest.mark.parametrize("drill", all_drills(), ids=lambda drill: drill.id)


def one_seed_for_each_detail(drill):
    """A few seeds that between them pick every item of every list."""
    seen, seeds = set(), []
    places = {name: [str(place) for place in range(len(items))] for name, items in drill.vary.items()}
    probe = drill.model_copy(update={"vary": places, "stage": [f"<{name}>" for name in places]})
    for seed in range(60):
        if fresh := set(enumerate(probe.varied(seed).stage)) - seen:
            seen |= fresh
            seeds.append(seed)
    return seeds


@each_drill
@virtual
async def test_each_variant_is_staged_and_doing_nothing_does_not_solve_it(drill):
    told = set()
    for seed in one_seed_for_each_detail(drill):
        async with open_exercise(drill, seed, clock) as exercise:
            await exercise.stage()
            await asyncio.sleep(5 if told else 90)
            assert not exercise.solved
            assert exercise.mended == (drill.goal is None)
            varied = exercise.drill
            words = " ".join(
                map(exercise.words, [varied.complaint, varied.task, *varied.hints, varied.lesson])
            )
            assert not {UNKNOWN_YET, "<", "{"} & set(words)
            told.add(str(varied.stage))
            assert varied == drill.varied(seed)
    assert len(told) > 1
    assert not run_paths()


def test_the_drills_span_text_and_binary_protocols():
    protocols = (load_checklist(drill.checklist).gateways["trading"].protocol for drill in all_drills())
    textual = [load_dialect(protocol, {}).codec.textual for protocol in protocols]
    assert len(textual) >= 12
    assert 4 <= sum(textual) <= len(textual) - 4


@virtual
async def test_a_stage_whose_fault_does_not_show_is_not_handed_out():
    drill = find_drill("throttling")
    faultless = drill.model_copy(update={"stage": [step for step in drill.stage if "exchange" not in step]})
    async with open_exercise(faultless, 1, clock) as exercise:
        with pytest.raises(CertdeskError, match="could not be set up"):
            await exercise.stage()
        assert not exercise.mended
