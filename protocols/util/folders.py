"""The user's two folders. CERTDESK_HOME replaces both of the platform's."""

import os
from pathlib import Path

import platformdirs


def data_folder() -> Path:
    home = os.environ.get("CERTDESK_HOME")
    return Path(home) if home else platformdirs.user_data_path("certdesk", appauthor=False)


def config_folder() -> Path:
    home = os.environ.get("CERTDESK_HOME")
    return Path(home) if home else platformdirs.user_config_path("certdesk", appauthor=False)
