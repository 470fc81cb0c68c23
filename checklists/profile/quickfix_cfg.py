"""Reading the settings file of QuickFIX, QuickFIX/J or QuickFIX/n, and taking a session into a profile."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from checklists.cases.model import Checklist
from checklists.profile.form import ProfileForm
from checklists.profile.keys import Place
from protocols.dialect import find_protocol, is_fix, load_dialect
from protocols.errors import BadInputError
from protocols.schedule import DailyReset
from protocols.util.config_files import read_text

MAX_SESSIONS = 200

_KEYS = {"SenderCompID": "sender_comp_id", "TargetCompID": "target_comp_id", "HeartBtInt": "heartbeat"}
_HEADER_TAGS = {
    "SenderSubID": 50,
    "SenderLocationID": 142,
    "TargetSubID": 57,
    "TargetLocationID": 143,
    "OnBehalfOfCompID": 115,
    "OnBehalfOfSubID": 116,
    "DeliverToCompID": 128,
    "DeliverToSubID": 129,
}
_TLS_FILES = {
    "ca_file": ("CertificationAuthoritiesFile", "SSLCACertificate", "SocketCAFile"),
    "certificate": ("ClientCertificateFile", "SocketCertificateFile"),
    "key": ("ClientCertificateKeyFile", "SocketPrivateKeyFile"),
}
_DECIMALS = {"SECONDS": "0", "MILLI": "3", "MICRO": "6", "NANO": "9", "0": "0", "3": "3", "6": "6", "9": "9"}
_SECRET_TAGS = ("91", "96", "554", "925", "1402", "1404")
_ADVICE = {
    "password": "Passwords are not copied. Set password_env, or use the keyring.",
    "proxypassword": "The proxy's password is not copied. Set proxy_password_env.",
    "filestorepath": "Sequence numbers are not copied. Set them with certdesk sequence, or # in the app.",
    "socketkeystore": "A Java key store cannot be used. Export it as PEM for tls.certificate.",
    "sockettruststore": "A Java trust store cannot be used. Export it as PEM for tls.ca_file.",
    "sslcertificate": "A .pfx certificate cannot be used. Export it as PEM for tls.certificate.",
}
_VARIABLE = re.compile(r"\$\{([^}]*)\}")


@dataclass(frozen=True)
class QuickFixSession:
    settings: dict[str, str]
    """With the defaults laid under them, and keys in small letters."""
    folder: Path
    spelling: dict[str, str] = field(default_factory=dict)
    """Each key as the file writes it."""
    unresolved: dict[str, str] = field(default_factory=dict)
    """The settings whose value names a variable that is not set, each with that variable."""

    @property
    def addresses(self) -> list[str]:
        ports = (re.fullmatch(r"socketconnectport(\d{0,3})", key) for key in self.settings)
        endings = sorted((found[1] for found in ports if found), key=lambda ending: int(ending or 0))
        host = self.settings.get("socketconnecthost", "")
        return [
            f"{self.settings.get(f'socketconnecthost{n}', host)}:{self.settings[f'socketconnectport{n}']}"
            for n in endings
        ]

    def __str__(self) -> str:
        ids = " → ".join(self.settings.get(key, "?") for key in ("sendercompid", "targetcompid"))
        return f"{ids}  {', '.join(self.addresses)}".strip()


def read_sessions(path: Path) -> list[QuickFixSession]:
    """The file's initiator sessions, in order. As in QuickFIX, other sections are passed over."""
    defaults: dict[str, str] = {}
    sessions: list[dict[str, str]] = []
    spelling: dict[str, str] = {}
    table: dict[str, str] | None = None
    ours = False
    for number, written in enumerate(read_text(path).split("\n"), 1):
        line = re.sub(r"(^|\s)[#;].*|^\s*//.*|\s//\s.*", "", written.replace("\ufeff", "")).strip()
        key, equals, value = (part.strip() for part in line.partition("="))
        if heading := re.fullmatch(r"\[\s*(.*?)\s*\]", line):
            name = heading[1].lower()
            table, ours = defaults if name == "default" else {}, name in ("default", "session")
            sessions += [table] if name == "session" else []
        elif equals and table is not None:
            table[key.lower()], spelling[key.lower()] = value.strip("\"'“”‘’"), key
        elif line and (table is None or ours):
            wanted = "[DEFAULT] or [SESSION]" if table is None or line[0] == "[" else "Key=Value"
            raise BadInputError(f"{path}, line {number}: expected {wanted}, as in a QuickFIX settings file.")
        if len(sessions) > MAX_SESSIONS:
            raise BadInputError(f"{path}: more than the limit of {MAX_SESSIONS} sessions.")
    whole = [_resolved({**defaults, **session}, path.resolve().parent, spelling) for session in sessions]
    initiators = [each for each in whole if each.settings.get("connectiontype", "").lower() != "acceptor"]
    if not initiators:
        raise BadInputError(f"{path}: no [SESSION] with ConnectionType=initiator.")
    return initiators


def _resolved(written: dict[str, str], folder: Path, spelling: dict[str, str]) -> QuickFixSession:
    """`${name}` is an environment variable, or another setting."""

    def value_of(found: re.Match[str]) -> str:
        return os.environ.get(found[1]) or written.get(found[1].lower()) or found[0]

    settings = {key: _VARIABLE.sub(value_of, value) for key, value in written.items() if value}
    unresolved = {key: found[0] for key, value in settings.items() if (found := _VARIABLE.search(value))}
    usable = {key: value for key, value in settings.items() if key not in unresolved}
    return QuickFixSession(usable, folder, spelling, unresolved)


def fix_gateways(checklist: Checklist) -> list[str]:
    found = [name for name, use in checklist.gateways.items() if is_fix(use.protocol)]
    if not found:
        raise BadInputError(f"{checklist.id} has no FIX gateway, so QuickFIX's settings are of no use to it.")
    return found


def import_session(form: ProfileForm, gateway: str, session: QuickFixSession) -> list[str]:
    """Fill in a gateway's keys. Returns remarks that name each setting which was not taken."""
    return _Import(form, gateway, session).run()


class _Import:
    def __init__(self, form: ProfileForm, gateway: str, session: QuickFixSession) -> None:
        self._form, self._gateway, self._session = form, gateway, session
        self._table: Place = ("gateways", gateway)
        self._protocol = form.checklist.gateways[gateway].protocol
        self._left = dict(session.settings)
        self._remarks: list[str] = []

    def run(self) -> list[str]:
        self._ids()
        self._network()
        self._tls()
        self._logon()
        self._timestamps()
        self._schedule()
        self._dictionaries()
        return [*self._remarks, *self._left_behind()]

    def _take(self, *names: str) -> str:
        """The first of these settings that is given. None of them counts as left behind."""
        return next(filter(None, [self._left.pop(name.lower(), "") for name in names]), "")

    def _set(self, key: str, text: str) -> None:
        if text:
            self._form.texts[*self._table, *key.split(".")] = text

    def _set_field(self, message: str, field: str, text: str) -> None:
        if text:
            self._form.additions[*self._table, "fields", message, field] = text

    def _ids(self) -> None:
        self._take("ConnectionType")
        for name, key in _KEYS.items():
            self._set(key, self._take(name))
        # Where a venue has a key of its own for a header field, the key's description gives the tag.
        own = (key for key in self._form.keys if key.section.place == self._table)
        by_tag = {int(found[1]): key.name for key in own if (found := re.search(r"tag (\d+)", key.help))}
        for name, tag in _HEADER_TAGS.items():
            if tag in by_tag:
                self._set(by_tag[tag], self._take(name))
            else:
                self._set_field("header", name, self._take(name))
        spoken = load_dialect(self._protocol).dictionary.encoding["begin_string"]
        if (version := self._take("BeginString") or spoken).upper() != spoken:
            self._remarks.append(f"The session is {version}, but {self._gateway} speaks {spoken}.")

    def _network(self) -> None:
        self._set("addresses", ", ".join(self._session.addresses))
        self._take(*(key for key in self._left if re.fullmatch(r"socketconnect(host|port)\d{0,3}", key)))
        if not self._session.addresses:
            self._remarks.append(f"The session for {self._gateway} has no SocketConnectPort.")
        host = self._take("SocketLocalHost", "SocketConnectSourceHost")
        port = self._take("SocketLocalPort", "SocketConnectSourcePort").lstrip("0")
        self._set("local_address", f"{host or '0.0.0.0'}:{port}" if port else host)
        if "proxyhost" in self._left and "proxyport" in self._left:
            kind, version = self._take("ProxyType").lower() or "socks", self._take("ProxyVersion")
            scheme = "http" if kind == "http" else "socks4" if "4" in kind + version else "socks5"
            user = f"{name}@" if (name := self._take("ProxyUser")) else ""
            self._set("proxy", f"{scheme}://{user}{self._take('ProxyHost')}:{self._take('ProxyPort')}")

    def _tls(self) -> None:
        switch = self._take("SocketUseSSL", "SSLEnable")
        if switch and not _is_yes(switch):
            return
        files = {key: self._take(*names) for key, names in _TLS_FILES.items()}
        keys = {key: str(self._session.folder / name) for key, name in files.items() if name}
        keys |= {"server_name": name} if (name := self._take("SSLServerName")) else {}
        self._set("tls", "yes" if switch or keys else "")
        for key, text in keys.items():
            self._set(f"tls.{key}", text)

    def _logon(self) -> None:
        self._set("username", self._take("Username"))
        self._set_field("Logon", "ResetSeqNumFlag", "Y" * _is_yes(self._take("ResetOnLogon")))
        if _is_yes(self._take("EnableNextExpectedMsgSeqNum", "SendNextExpectedMsgSeqNum")):
            self._set("next_expected", "yes")
        for key in [key for key in self._left if re.fullmatch(r"logontag\d*", key)]:
            tag, _, value = self._left[key].partition("=")
            if tag in _SECRET_TAGS:
                self._remarks.append(_ADVICE["password"])
            elif tag == "553":
                self._set("username", self._take(key) and value)
            elif tag.isdecimal():
                self._set_field("Logon", tag, self._take(key) and value)

    def _timestamps(self) -> None:
        precision = self._left.get("timestampprecision", "").upper()
        decimals = next((count for name, count in _DECIMALS.items() if precision.startswith(name)), "")
        decimals = "0" if precision == "SECOND" else decimals
        self._take("TimestampPrecision" if decimals else "")
        if milliseconds := self._take("MillisecondsInTimeStamp"):
            decimals = decimals or ("3" if _is_yes(milliseconds) else "0")
        self._set("timestamp_decimals", decimals)

    def _schedule(self) -> None:
        """QuickFIX starts its numbers again at StartTime, unless the session is weekly or never stops."""
        left = self._left
        other_way = "startday" in left or any(
            _is_yes(left.get(key, "")) for key in ("nonstopsession", "uselocaltime")
        )
        if "starttime" in left and not other_way and not find_protocol(self._protocol).session.daily_reset:
            zone = "" if " " in left["starttime"] else left.get("timezone", "")
            try:
                self._set("daily_reset", DailyReset(f"{left['starttime']} {zone}").text)
            except ValueError:
                return
            self._take("StartTime", "TimeZone")

    def _dictionaries(self) -> None:
        """A venue's built-in dictionary is not replaced."""
        names: list[str] = [
            key for key in ("transportdatadictionary", "appdatadictionary") if key in self._left
        ]
        names = names or ["datadictionary"] * ("datadictionary" in self._left)
        if not names or not self._protocol.startswith("standard."):
            return
        paths = [self._session.folder / self._left[name].replace("\\", "/") for name in names]
        if absent := [path for path in paths if not os.path.isfile(path)]:  # noqa: PTH113 (Path's can raise)
            self._remarks.append(f"There is no file {absent[0]}, so the standard dictionary is used.")
        else:
            self._set("dictionary", ", ".join(map(str, paths)))
            self._take(*names, "UseDataDictionary")

    def _left_behind(self) -> Iterator[str]:
        session = self._session
        yield from (words for name, words in _ADVICE.items() if name in self._left)
        for key, variable in session.unresolved.items():
            yield f"Left behind: {session.spelling.get(key, key)}, since {variable} is not set."
        if self._left:
            yield f"Left behind: {', '.join(session.spelling.get(key, key) for key in self._left)}."


def _is_yes(text: str) -> bool:
    return text.upper() in ("Y", "YES", "TRUE")
