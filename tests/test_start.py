import sys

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
