"""What the app remembers between starts. It is read before the first paint, so it imports little."""

import json
from pathlib import Path
from typing import Any

from textual.theme import Theme

from checklists.paths import config_folder
from protocols.errors import StorageError
from tui.theme import DARK, LIGHT

FORMAT_VERSION = 1


def _path() -> Path:
    return config_folder() / "preferences.json"


def _stored() -> dict[str, Any]:
    """A file that cannot be read is not worth a complaint at every start."""
    try:
        data = json.loads(_path().read_bytes())
    except (OSError, ValueError, RecursionError):
        return {}
    return data if isinstance(data, dict) else {}


def preferred_theme() -> Theme:
    return LIGHT if str(_stored().get("theme")).strip().lower() == "light" else DARK


def remember_theme(theme: Theme) -> None:
    from protocols.util.config_files import write_whole  # it loads YAML and pydantic

    stored = _stored()
    if isinstance(version := stored.get("format"), int) and version > FORMAT_VERSION:
        raise StorageError(f"{_path()} is from a newer certdesk, so this one does not change it.")
    stored |= {"format": FORMAT_VERSION, "theme": "dark" if theme.dark else "light"}
    write_whole(_path(), json.dumps(stored, indent=2) + "\n")
