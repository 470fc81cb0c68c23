import shutil
import subprocess
import sys
import venv
from pathlib import Path

import pytest

import start


@pytest.mark.parametrize("version", [(3, 9, 0), (3, 15, 0)])
def test_an_unsupported_python_hands_over_to_a_supported_one(monkeypatch, version):
    commands = []
    monkeypatch.setattr(start, "supported_python", lambda: ["python3.13"])
    monkeypatch.setattr(start, "hand_over", commands.append)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "version_info", version)
        start.main(["list"])
    assert commands == [["python3.13", start.__file__, "list"]]


def test_with_only_an_old_python_it_says_which_to_install(monkeypatch):
    monkeypatch.setattr(start, "supported_python", lambda: None)
    with (
        pytest.raises(SystemExit, match=r"Install one of Python 3\.11 to 3\.14"),
        monkeypatch.context() as patch,
    ):
        patch.setattr(sys, "version_info", (3, 9, 0))
        start.main([])


def test_the_environment_is_made_once_and_one_for_the_tests_serves_to_run(monkeypatch, tmp_path):
    made, installed = [], []

    def create(folder, **options):
        made.append(folder)
        venv.EnvBuilder(symlinks=options["symlinks"]).create(folder)

    def installs(**wanted):
        installed.clear()
        start.environment(official=False, **wanted)
        return bool(installed)

    project = Path(shutil.copy(start.ROOT / "pyproject.toml", tmp_path))
    monkeypatch.setattr(start, "ROOT", tmp_path)
    monkeypatch.setattr(venv, "create", create)
    monkeypatch.setattr(subprocess, "call", lambda command, **_: installed.append(command))
    assert [installs(developing=each) for each in (True, False, True)] == [True, False, False]
    project.write_bytes(project.read_bytes() + b"\n")
    assert [installs(developing=each) for each in (False, False, True)] == [True, False, True]
    assert len(made) == 1
