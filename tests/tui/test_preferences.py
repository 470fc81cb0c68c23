"""The theme is remembered, and no state of its file stops the app."""

import json

import pytest

from protocols.errors import StorageError
from tests.support.piloting import SMALL, running
from tui.app import Certdesk
from tui.preferences import preferred_theme, remember_theme
from tui.theme import DARK, LIGHT


@pytest.fixture
def file(home):
    home.mkdir()
    return home / "preferences.json"


async def test_the_next_start_has_the_chosen_theme():
    async with running(size=SMALL) as user:
        await user.press("T")
        await user.until(lambda: user.app.theme == LIGHT.name)
    assert Certdesk().theme == LIGHT.name


@pytest.mark.parametrize(
    "content", [b"", b"\xff{", b"[1]", b'{"format": "x", "theme": []}', b"[" * 9999], ids=len
)
def test_a_damaged_file_reads_as_dark_and_is_replaced(file, content):
    file.write_bytes(content)
    assert preferred_theme() is DARK
    remember_theme(LIGHT)
    assert preferred_theme() is LIGHT


def test_other_keys_are_kept_and_a_later_format_is_left_alone(file):
    file.write_text('{"format": 1, "bell": true}', "utf-16")
    remember_theme(LIGHT)
    assert json.loads(file.read_bytes()) == {"format": 1, "bell": True, "theme": "light"}
    file.write_text('{"format": 2}')
    with pytest.raises(StorageError, match="newer certdesk"):
        remember_theme(LIGHT)
    assert file.read_text() == '{"format": 2}'
