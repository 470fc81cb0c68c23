"""A short sitting of the monkey at some screens. tests/benchmarks/monkey.py has the long one."""

import pytest

from tests.benchmarks.monkey import sitting


@pytest.mark.parametrize(("place", "screen"), [("start", "StartScreen"), ("real", "DeskScreen")])
def test_random_input_raises_no_error(place, screen):
    done = sitting(place, seed=1, inputs=150)
    assert done.returncode == 0, done.stderr
    assert screen in done.stdout.split()
