"""The check before the call, TLS included, and what it finds missing in a profile."""

import json
import socket
import time

import pytest
import tomlkit
import trustme

from checklists.api.check import Check
from checklists.cases.scope import in_scope
from checklists.catalog import load_checklist
from checklists.journal.store import run_paths
from checklists.preflight.agenda import agenda
from checklists.preflight.readiness import gaps
from tests.support.processes import serving
from tests.support.runs import CHECKLISTS
from tests.support.venue import real_venue
from tests.support.virtual import virtual
from tui.check_lines import check_lines
from tui.cli.dispatch import main


async def checked(venue):
    check = Check(venue.checklist, venue.profile)
    return check, "\n".join([line.plain async for _, line in check_lines(check, None)])


@pytest.mark.parametrize("checklist", CHECKLISTS)
async def test_every_checklist_is_found_ready_twice_running(checklist):
    async with real_venue(checklist, time.time) as venue:
        for _ in range(2):
            check, text = await checked(venue)
            assert check.ready, text
    assert {finding.gateway for finding in check.findings} == venue.data["gateways"].keys()
    assert not run_paths()


async def test_the_check_uses_and_keeps_the_stored_numbers():
    async with real_venue("lse-fix", time.time) as venue:
        await checked(venue)
        assert (await checked(venue))[0].findings[0].remark == "next out 4, next in 4"
        await venue.staff("set_sequence", gateway="trading", next_in=90)
        check, text = await checked(venue)
    assert not check.ready
    assert "set the next outgoing number to 90" in text
    assert "certdesk sequence" in text


async def test_each_stage_that_fails_gets_its_advice(monkeypatch):
    resolve = socket.getaddrinfo

    def unknown_name(host, *arguments, **options):
        if host.endswith(".invalid"):
            raise socket.gaierror
        return resolve(host, *arguments, **options)

    monkeypatch.setattr(socket, "getaddrinfo", unknown_name)
    async with real_venue("lse-native", time.time) as venue:
        with socket.socket() as unused:
            unused.bind(("127.0.0.1", 0))
            venue.trading["password"] = "Wrong-one-1"
            venue.data["gateways"]["post_trade"]["addresses"] = [
                f"127.0.0.1:{unused.getsockname()[1]}",
                "venue.invalid:1",
            ]
            check, text = await checked(venue)
    failures = [(finding.gateway, finding.failed) for finding in check.findings if finding.failed]
    assert failures == [
        ("trading", "logon"),
        ("recovery", "logon"),
        ("post_trade", "connect"),
        ("post_trade", "resolve"),
    ]
    for advice in ("the password", "Mend trading first", "Check the port", "VPN"):
        assert advice in text


def test_tls_with_a_private_ca_and_a_client_certificate(tmp_path, capsys):
    ca, stranger = trustme.CA(), trustme.CA()
    ca.cert_pem.write_to_path(tmp_path / "ca.pem")
    stranger.cert_pem.write_to_path(tmp_path / "stranger-ca.pem")
    for name, issuer, identity in (
        ("venue", ca, "127.0.0.1"),
        ("firm", ca, "firm.test"),
        ("stranger", stranger, "firm.test"),
    ):
        issuer.issue_cert(identity).private_key_and_cert_chain_pem.write_to_path(tmp_path / f"{name}.pem")
    path, good = tmp_path / "tls.toml", {"ca_file": "ca.pem", "certificate": "firm.pem"}
    with serving("meff-binary", path, "--tls", tmp_path / "venue.pem", "--client-ca", tmp_path / "ca.pem"):
        profile = tomlkit.parse(path.read_text())
        del profile["simulator"]

        def first_finding(tls):
            profile["gateways"]["trading"]["tls"] = tls
            path.write_text(tomlkit.dumps(profile))
            status = main(["check", "--profile", str(path), "--json"])
            finding = json.loads(capsys.readouterr().out)["gateways"][0]
            assert status == bool(finding["failed"])
            return finding

        for tls, advice in (
            (True, "tls.ca_file"),
            ({**good, "ca_file": "stranger-ca.pem"}, "tls.ca_file"),
            ({**good, "server_name": "other.test"}, "tls.server_name"),
            ({"ca_file": "ca.pem"}, "client certificate"),
            ({**good, "certificate": "stranger.pem"}, "client certificate"),
            ({**good, "certificate": "absent.pem"}, "PEM"),
            (False, "tls = true"),
        ):
            assert advice in first_finding(tls)["advice"], tls
        first_finding({**good, "ca_file": "stranger-ca.pem"})
        run = ["run", "meff-binary", "BORD02", "--profile", str(path), "--test-environment"]
        assert main(run) == 1
        assert "not trusted" in capsys.readouterr().out
        assert first_finding(good)["passed"] == ["resolve", "connect", "handshake", "logon"]
        assert main(run) == 0


@pytest.mark.parametrize(
    ("checklist", "key"),
    [
        ("lse-fix", "values.other_firm"),
        ("lse-fix", "gateways.drop_copy"),
        ("lse-native", "instruments.third"),
        ("meff-binary", "instruments.main.code"),
    ],
)
@virtual
async def test_what_is_found_missing_is_what_stops_cases(checklist, key):
    async with real_venue(checklist) as venue:
        *tables, last = key.split(".")
        table = venue.data
        for name in tables:
            table = table[name]
        del table[last]
        found = gaps(venue.checklist, venue.profile, venue.checklist.cases)
        assert list(found) == [key]
        async with venue.desk(attended=False) as desk:
            result = await desk.run_case(found[key][0])
    assert result.verdict == "blocked"
    assert last in result.reason


@virtual
async def test_a_case_out_of_scope_needs_nothing_and_is_off_the_agenda():
    async with real_venue("lse-fix") as venue:
        del venue.data["values"]["other_firm"]
        cases = in_scope(venue.checklist, {"crosses": "We send none.", "quotes": False})
        assert not gaps(venue.checklist, venue.profile, cases)
        text = agenda(venue.checklist, venue.profile, cases)
    assert "MIT-130  The staff cancel an order\n  - Please cancel order … in 100001." in text
    assert "MIT-131  " not in text
    assert "MIT-117  " not in text


@pytest.mark.parametrize("checklist", CHECKLISTS)
def test_the_agenda_has_every_assisted_case(checklist, capsys):
    assert main(["agenda", checklist]) == 0
    text = capsys.readouterr().out
    for case in load_checklist(checklist).cases:
        if case.assisted or any(step.exchange and not step.when for step in case.steps):
            assert f"\n{case.id}  " in text
