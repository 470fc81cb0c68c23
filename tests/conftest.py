import pytest
from hypothesis import HealthCheck, settings

from tests.support.runs import CHECKLISTS

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """No test touches the user's own runs, profiles or keyring."""
    monkeypatch.setenv("CERTDESK_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("PYTHON_KEYRING_BACKEND", "keyring.backends.fail.Keyring")
    return tmp_path / "home"


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """One checklist's tests go to one worker, which then makes its whole run only once."""
    for item in items:
        parameters = getattr(getattr(item, "callspec", None), "params", {}).values()
        if name := next(
            (value for value in parameters if isinstance(value, str) and value in CHECKLISTS), None
        ):
            item.add_marker(pytest.mark.xdist_group(name))
