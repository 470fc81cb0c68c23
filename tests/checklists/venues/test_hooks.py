"""A venue's Python is its hooks.py, under any name that users' checklists know it by."""

import pytest

from checklists.catalog import load_checklist
from checklists.judge.namespace import load_plugin


@pytest.mark.parametrize("name", ["lse.gtp", "euronext.functions", "burgundy.plugin", "smartpool.hooks"])
def test_a_released_plugin_name_finds_the_venues_hooks(name):
    plugin = load_plugin(load_checklist("lse-gtp").model_copy(update={"plugin": name}))
    assert plugin.__name__ == f"checklists.venues.{name.partition('.')[0]}.hooks"
