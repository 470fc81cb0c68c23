"""Profiles as people write them, as the form edits them, and from QuickFIX's settings."""

import io
import json
import tomllib

import pytest

from checklists.catalog import load_checklist
from checklists.preflight.form_gaps import FormGaps
from checklists.profile.form import ProfileForm, as_text
from checklists.profile.model import load_profile, profile_from
from checklists.profile.toml_edit import value_at
from protocols.errors import BadInputError
from tests.support.runs import CHECKLISTS
from tests.support.venue import real_venue
from tests.support.virtual import virtual
from tui.cli.dispatch import main

LSE = load_checklist("lse-fix")
TRADING = ("gateways", "trading")
PROFILE = """\
# Booked for Tuesday.
checklist = "lse-fix"
firm = "Société Exemple"  # as on the contract

[gateways.trading]
addresses = ["cds.example:4001"]
sender_comp_id = "001"  # from the welcome letter
target_comp_id = "FGW"

[values]
desk_code = "X9"

[instruments.main]
id = "100"
reference = 1.10
"""
QUICKFIX = """\
# The test service
[DEFAULT]
ConnectionType=initiator
BeginString=FIXT.1.1
HeartBtInt=20
SocketConnectHost=cds.example
TargetCompID=FGW

[SESSION]
SenderCompID=ACME1
SocketConnectPort=4001
SocketConnectHost1=standby.example
SocketConnectPort1=4002
Password=Hunter-2x
SocketUseSSL=Y
CertificationAuthoritiesFile=ca.pem

[SESSION]
ConnectionType=acceptor
SenderCompID=OURS

[session]
sendercompid = ACME1DC
socketconnectport = 4003
"""


@pytest.fixture
def path(tmp_path):
    (tmp_path / "cds.toml").write_text(PROFILE, encoding="utf-8")
    return tmp_path / "cds.toml"


@pytest.mark.parametrize(
    "saved",
    [
        PROFILE.encode("utf-8-sig"),
        PROFILE.encode("utf-16"),
        PROFILE.replace("\n", "\r\n").encode("cp1252"),
        PROFILE.replace('"FGW"', "“FGW”").replace('"001"', "‘001’").replace("id =", "id\xa0=").encode(),
        PROFILE.replace("sender_comp_id", "SenderCompID")
        .replace("gateways.trading", "Gateways.Trading")
        .encode(),
    ],
)
def test_a_profile_reads_and_edits_alike_however_it_was_saved(path, saved):
    clean = load_profile(str(path), LSE)
    path.write_bytes(saved)
    assert load_profile(str(path), LSE) == clean
    form = ProfileForm(LSE, path)
    form.texts[*TRADING, "sender_comp_id"] = "002"
    form.save(path)
    assert load_profile(str(path), LSE).gateways["trading"].user == "002"


@pytest.mark.parametrize(
    ("right", "wrong", "words"),
    [
        (
            "target_comp_id",
            "target_compd",
            "gateways.trading.target_compd is not a known key. Did you mean target_comp_id?",
        ),
        ("cds.example:4001", "https://cds.example:4001", '"host:port"'),
        ("1.10", '"1,10"', "instruments.main.reference is not usable: write a number"),
        ('"FGW"', "FGW", "line 8, column 18). Write key"),
        ('"X9"', '"C:\\Users"', "single quotes"),
        ("[values]", "[scope]\nquote = false\n[values]", "Did you mean quotes?"),
        ("[values]", "[scope]\nnew_software = 'No'\n[values]", "mandatory cases (MIT-400"),
        ("[values]", "[simulator]\ncontrol = '127.0.0.1:1'\n[values]", "remove the [simulator] section"),
    ],
)
def test_a_mistake_gets_its_place_its_mend_and_status_2(path, capsys, right, wrong, words):
    path.write_text(PROFILE.replace(right, wrong), encoding="utf-8")
    assert main(["agenda", "--profile", str(path)]) == 2
    message = capsys.readouterr().err
    assert words in message
    assert "cds.toml" in message


@pytest.mark.parametrize("checklist", CHECKLISTS)
@virtual
async def test_the_form_can_make_each_checklists_whole_profile(checklist, tmp_path):
    async with real_venue(checklist) as venue:
        form = ProfileForm(venue.checklist)
    assert form.problems()
    for key in form.keys:
        form.texts[key.place] = as_text(value_at(venue.data, key.place))
    assert (form.problems(), FormGaps(form).find()) == ({}, {})
    form.save(tmp_path / "made.toml")
    made = load_profile(str(tmp_path / "made.toml"), venue.checklist)
    for name, settings in venue.profile.gateways.items():
        assert made.gateways[name].model_dump() == {**settings.model_dump(), "password": None}
    assert all(key.help for key in form.keys)
    assert '## Required. Each as "host:port", the primary first.\naddresses = ["127' in form.text()


def test_editing_keeps_comments_unknown_values_and_what_was_written_meanwhile(path):
    form = ProfileForm(LSE, path)
    form.texts.update(
        {
            (*TRADING, "sender_comp_id"): "007",
            (*TRADING, "heartbeat"): "15",
            ("instruments", "main", "tick"): "0.010",
            ("software_version",): "1.10",
            ("firm",): "",
            ("scope", "new_software"): 'Certified as "v1"',
        }
    )
    path.write_text(f"{PROFILE}# Added in another window.\n", encoding="utf-8")
    form.save(path)
    text, profile = path.read_text(encoding="utf-8"), load_profile(str(path), LSE)
    for kept in (
        "# Booked",
        '"007"  # from the welcome',
        'desk_code = "X9"',
        "# as on the",
        "another window",
        "= 0.010",
    ):
        assert kept in text
    assert "heartbeat = 15 # Seconds between" in text
    assert (profile.firm, profile.software_version) == ("", "1.10")
    assert profile.scope == {"new_software": 'Certified as "v1"'}


@pytest.mark.parametrize(
    "start",
    [None, "", "tls = true\n", "tls = {server_name = 'a'}\n", "[gateways.trading.tls]\nserver_name = 'a'\n"],
)
def test_tls_and_optional_gateways_go_on_and_off(path, start):
    path.write_text(PROFILE.replace('"FGW"\n', f'"FGW"\n{start}'), encoding="utf-8")
    form, copy = ProfileForm(LSE, None if start is None else path), ("gateways", "drop_copy")
    for switch, name, address, wanted in (
        ("yes", "b", "a:1", {"server_name": "b"}),
        ("yes", "", "", True),
        ("yes", "c", "a:2", {"server_name": "c"}),
        ("no", "c", "", False),
    ):
        form.texts.update({(*TRADING, "tls"): switch, (*TRADING, "tls", "server_name"): name})
        form.texts.update({(*copy, "addresses"): address, (*copy, "sender_comp_id"): "DC"})
        form.save(path)
        data = tomllib.loads(path.read_text(encoding="utf-8"))
        assert value_at(data, (*TRADING, "tls")) == wanted
        assert value_at(data, copy) == ({"addresses": [address], "sender_comp_id": "DC"} if address else None)


def test_the_form_names_each_problem_and_what_the_cases_in_scope_need(path):
    form = ProfileForm(LSE, path)
    wrong = {
        (*TRADING, "addresses"): "cds.example",
        (*TRADING, "heartbeat"): "0",
        (*TRADING, "target_comp_id"): "",
        (*TRADING, "tls", "ca_file"): "absent.pem",
        ("limits", "max_quantity"): "1,000",
        ("scope", "new_software"): "no",
    }
    form.texts.update({**wrong, (*TRADING, "tls"): "yes"})
    assert form.problems().keys() == wrong.keys()
    assert "MIT-122" in FormGaps(form).find()["values", "other_firm"]
    form.texts["scope", "crosses"] = "no"
    assert ("values", "other_firm") not in FormGaps(form).find()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_quickfix_settings_file_is_imported(tmp_path, capsys, encoding):
    (tmp_path / "client.cfg").write_text(QUICKFIX, encoding=encoding, newline="\r\n")
    command = ["profile", "lse-fix", "--import", str(tmp_path / "client.cfg")]
    assert main(command) == 2
    assert "2: ACME1DC → FGW" in capsys.readouterr().err
    assert main([*command, "--session", "trading=1", "--session", "drop_copy=2"]) == 0
    text, remarks = capsys.readouterr()
    trading, copy = profile_from(tomllib.loads(text), LSE).gateways.values()
    assert trading.addresses == ["cds.example:4001", "standby.example:4002"]
    assert (trading.user, trading.heartbeat, trading.tls.ca_file) == (
        "ACME1",
        20,
        tmp_path.resolve() / "ca.pem",
    )
    assert (copy.user, copy.addresses, copy.tls) == ("ACME1DC", ["cds.example:4003"], None)
    assert "Hunter" not in text + remarks
    assert "Passwords are not copied" in remarks


def test_a_template_is_stored_once_and_says_what_it_lacks(capsys):
    assert [main(["profile", "burgundy", "--save", "test"]) for _ in range(2)] == [0, 2]
    with pytest.raises(BadInputError, match=r"gateways\.trading\.addresses is missing"):
        load_profile("test", load_checklist("burgundy"))
    assert main(["profile", "burgundy", "--save", "../elsewhere"]) == 2
    assert main(["profile"]) == 0
    assert capsys.readouterr().out == "test\n"


def test_numbers_and_passwords_from_the_command_line(path, capsys, monkeypatch):
    assert main(["sequence", "--profile", str(path), "--next-out", "41"]) == 0
    assert main(["sequence", "--profile", str(path)]) == 0
    assert capsys.readouterr().out == "trading: next out 41, next in 1\n" * 2
    assert main(["sequence", "--profile", str(path), "--next-in", "0"]) == 2
    monkeypatch.setattr("sys.stdin", io.StringIO("Secret-1\n"))
    assert main(["password", "--profile", str(path)]) == 1
    assert "no keyring" in capsys.readouterr().out


def test_run_leaves_out_what_the_profile_does_and_reports_why(path, capsys):
    gateways = "".join(
        f"[gateways.{name}]\naddresses = '127.0.0.1:1'\nusername = 'A'\n" for name in ("replay", "recovery")
    )
    mine = path.with_name("mine.yaml")
    mine.write_text(
        "id: mine\ntitle: Mine\nextends: lse-gtp\nquestions: {rare: Do you do the rare thing?}\n"
        "cases: [{id: A, title: Rare, mandatory: true, scope: rare, steps: [{do: Look., confirm: Seen.}]}]"
    )
    path.write_text(f"checklist = 'mine'\nscope.rare = 'Never offered to clients.'\n{gateways}")
    assert main(["run", str(mine), "--profile", str(path), "--json"]) == 0
    [case] = json.loads(capsys.readouterr().out)["cases"]
    assert (case["verdict"], case["reason"]) == (
        "skipped",
        "Out of scope: Do you do the rare thing? No. Never offered to clients.",
    )


def test_quotes_around_an_address_or_a_path_are_no_part_of_it(tmp_path):
    (ca := tmp_path / "ca.pem").touch()
    form = ProfileForm(LSE)
    form.texts[*TRADING, "addresses"] = '"one.example:4001", "two.example:4001"'
    form.texts[*TRADING, "tls"], form.texts[*TRADING, "tls", "ca_file"] = "yes", f'"{ca}"'
    assert value_at(tomllib.loads(form.text()), TRADING) == {
        "addresses": ["one.example:4001", "two.example:4001"],
        "tls": {"ca_file": str(ca)},
    }
