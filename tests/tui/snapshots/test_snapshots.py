"""Every screen and dialog, compared with its picture in expected/<walk>/<scene>.<size>.txt.

    pytest tests/tui/snapshots                          compare
    SNAPSHOTS_UPDATE=1 pytest tests/tui/snapshots       record afresh; then read `git diff`
    SNAPSHOTS_SVG=/tmp/svg pytest tests/tui/snapshots   also write each scene there as SVG

`-k desk` takes one walk. To add a scene, add a `shoot` to walks.py. Each key takes a beat of the fixed clock,
so one more key changes the times in the scenes after it.

A walk has a process of its own, because the clocks and Textual's settings are bound at import.
"""

import ast
import difflib
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

FOLDER = Path(__file__).resolve().parent
ROOT = FOLDER.parents[2]
WALKS = [
    node.name
    for node in ast.parse((FOLDER / "walks.py").read_text(encoding="utf-8")).body
    if isinstance(node, ast.AsyncFunctionDef) and not node.name.startswith("_")
]
_INHERITED = ("PATH", "SYSTEMROOT", "LD_LIBRARY_PATH", "PYTHON_KEYRING_BACKEND", "PYTHONPYCACHEPREFIX")


def _take(walk, folder):
    environment = {name: os.environ[name] for name in _INHERITED if name in os.environ}
    environment |= {"PYTHONPATH": str(ROOT), "PYTHONHASHSEED": "0", "PYTHONUTF8": "1", "TZ": "UTC"}
    done = subprocess.run(
        [sys.executable, "-m", "tests.tui.snapshots.record", walk],
        cwd=folder,
        env=environment,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
    )
    if wanted := os.environ.get("SNAPSHOTS_SVG"):
        Path(wanted, walk).mkdir(parents=True, exist_ok=True)
        for path in folder.glob("*.svg"):
            shutil.copy(path, Path(wanted, walk))
    if done.returncode:
        pytest.fail(done.stdout + done.stderr, pytrace=False)
    return _read(folder)


def _read(folder):
    return {path.name: path.read_text(encoding="utf-8") for path in folder.glob("*.txt")}


@pytest.mark.parametrize("walk", WALKS)
def test_the_screens_look_as_recorded(walk, tmp_path):
    taken, stored = _take(walk, tmp_path), FOLDER / "expected" / walk
    assert taken
    for name, text in taken.items():
        assert tmp_path.parent.name not in text and str(ROOT) not in text, f"{name} shows a local path."
    if os.environ.get("SNAPSHOTS_UPDATE") == "1":
        shutil.rmtree(stored, ignore_errors=True)
        stored.mkdir(parents=True)
        for name, text in taken.items():
            (stored / name).write_text(text, encoding="utf-8", newline="\n")
    expected, diff = _read(stored), []
    for name in sorted(expected.keys() | taken.keys()):
        before, after = (each.get(name, "").splitlines() for each in (expected, taken))
        diff += difflib.unified_diff(before, after, f"expected/{walk}/{name}", "now", lineterm="", n=1)
    if diff:
        pytest.fail("\n".join([*diff, "", "If this is meant, run with SNAPSHOTS_UPDATE=1."]), pytrace=False)


def test_every_stored_folder_has_its_walk():
    assert {path.parent.name for path in FOLDER.glob("expected/*/*.txt")} <= set(WALKS)
