"""Each setting of a QuickFIX file is taken, or named as left behind."""

import tomllib

from checklists.catalog import load_checklist
from checklists.profile.form import ProfileForm
from checklists.profile.model import profile_from
from checklists.profile.quickfix_cfg import import_session, read_sessions

SETTINGS = """
// written by hand
[LOGGING]
anything at all
[DEFAULT]
ConnectionType=initiator
Gateway=127.0.0.1
ReconnectInterval=5
[SESSION]
SenderCompID=${FIRM_ID}
SenderSubID=DESK7
TargetCompID=FGW
TargetSubID=${NOT_SET_ANYWHERE}
SocketConnectHost=${Gateway}
SocketConnectPort=4001 // the primary
SocketLocalHost=127.0.0.2
ProxyType=socks
ProxyHost=127.0.0.1
ProxyPort=1080
ResetOnLogon=Y
LogonTag=9001=L
LogonTag1=554=sesame
TimeStampPrecision=MICROS
StartTime=17:05:00
TimeZone=America/New_York
"""


def imported(tmp_path, checklist):
    (tmp_path / "client.cfg").write_text(SETTINGS, encoding="utf-8")
    form = ProfileForm(load_checklist(checklist))
    [session] = read_sessions(tmp_path / "client.cfg")
    remarks = import_session(form, "trading", session)
    assert "sesame" not in form.text() + "".join(remarks)
    return profile_from(tomllib.loads(form.text()), form.checklist).gateways["trading"], remarks


def test_ids_fields_route_and_precision_are_taken_and_the_rest_is_named(tmp_path, monkeypatch):
    monkeypatch.setenv("FIRM_ID", "FIRM1")
    settings, remarks = imported(tmp_path, "lse-fix")
    assert (settings.sender_comp_id, settings.addresses) == ("FIRM1", ["127.0.0.1:4001"])
    assert (settings.local_address, settings.proxy) == ("127.0.0.2", "socks5://127.0.0.1:1080")
    assert settings.fields == {
        "header": {"SenderSubID": "DESK7"},
        "Logon": {"ResetSeqNumFlag": "Y", "9001": "L"},
    }
    assert (settings.timestamp_decimals, settings.daily_reset) == (6, "")  # LSE has its own schedule
    assert remarks[-2:] == [
        "Left behind: TargetSubID, since ${NOT_SET_ANYWHERE} is not set.",
        "Left behind: Gateway, ReconnectInterval, LogonTag1, StartTime, TimeZone.",
    ]


def test_a_counterparty_with_no_known_schedule_takes_quickfixs(tmp_path, monkeypatch):
    monkeypatch.setenv("FIRM_ID", "FIRM1")
    assert imported(tmp_path, "fix44")[0].daily_reset == "17:05 America/New_York"
