"""Where certdesk keeps things. CERTDESK_HOME replaces all of the platform's folders."""

import os
from pathlib import Path

import platformdirs


def data_folder() -> Path:
    home = os.environ.get("CERTDESK_HOME")
    return Path(home) if home else platformdirs.user_data_path("certdesk", appauthor=False)


def config_folder() -> Path:
    home = os.environ.get("CERTDESK_HOME")
    return Path(home) if home else platformdirs.user_config_path("certdesk", appauthor=False)


def runs_folder() -> Path:
    return data_folder() / "runs"


def profiles_folder() -> Path:
    return config_folder() / "profiles"


def user_checklists_folder() -> Path:
    return config_folder() / "checklists"
