"""Where certdesk keeps things."""

from pathlib import Path

from protocols.util.folders import config_folder, data_folder

__all__ = ["config_folder", "data_folder", "profiles_folder", "runs_folder", "user_checklists_folder"]


def runs_folder() -> Path:
    return data_folder() / "runs"


def profiles_folder() -> Path:
    return config_folder() / "profiles"


def user_checklists_folder() -> Path:
    return config_folder() / "checklists"
