"""certdesk sim, in a process of its own."""

import socket
import tomllib
from importlib.resources import files

from tests.support.processes import certdesk, serving

PROFILE = """checklist = "fix44"
[gateways.trading]
addresses = ["127.0.0.1:{port}"]
sender_comp_id = "ACME"
target_comp_id = "XCH"
password_env = "ACME_PASSWORD"
[instruments.main]
id = "XYZ"
reference = 20
tick = 0.05
"""


def test_it_serves_a_profile_with_a_dictionary_and_writes_no_password(tmp_path, monkeypatch):
    monkeypatch.setenv("ACME_PASSWORD", "Not-4-files")
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    given, written = tmp_path / "given.toml", tmp_path / "written.toml"
    given.write_text(PROFILE.format(port=port))
    dictionary = files("fixcore") / "specs" / "FIX44.xml"
    with serving("fix44", written, "--profile", given, "--dictionary", dictionary, "--lively", "--seed", 1):
        ran = certdesk("run", "fix44", "ORD-01", "--profile", written)
    assert ran.returncode == 0, ran.stdout + ran.stderr
    profile = tomllib.loads(written.read_text())
    trading = profile["gateways"]["trading"]
    assert (trading["addresses"][0], trading["target_comp_id"]) == (f"127.0.0.1:{port}", "XCH")
    assert (profile["instruments"]["main"]["id"], len(trading["dictionary"])) == ("XYZ", 1)
    assert "Not-4-files" not in written.read_text()
