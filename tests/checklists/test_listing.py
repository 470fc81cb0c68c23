import subprocess
import sys

from checklists.catalog import read_listing
from checklists.listing import built_in_entries, built_in_paths


def test_the_quick_listing_says_what_the_files_say():
    entries = built_in_entries()
    assert {entry.id for entry in entries} == built_in_paths().keys()
    for entry in entries:
        assert entry._asdict() == {**dict(read_listing(built_in_paths()[entry.id])), "built_in": True}


def test_the_start_screen_needs_nothing_heavy():
    code = (
        "import sys, tui.app, tui.start.screen, checklists.listing as listing; listing.built_in_entries(); "
    )
    command = [sys.executable, "-c", f"{code}print(*sys.modules)"]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert {"pydantic", "yaml", "quickfix", "construct"}.isdisjoint(loaded.split())
