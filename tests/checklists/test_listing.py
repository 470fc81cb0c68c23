import subprocess
import sys

from checklists.catalog import read_listing
from checklists.listing import built_in_paths, list_entries


def test_the_quick_listing_says_what_the_files_say():
    entries = list_entries()
    assert len(entries) == len(built_in_paths())
    for entry in entries:
        assert entry._asdict() == {**dict(read_listing(built_in_paths()[entry.id])), "built_in": True}


def test_the_start_screen_needs_nothing_heavy():
    code = "import sys, tui.app, tui.start.screen as start; start.list_entries(); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert {"pydantic", "yaml", "quickfix", "jinja2", "construct"}.isdisjoint(loaded.split())
