"""Taking a gateway's addresses and ids from the settings file of QuickFIX, QuickFIX/J or QuickFIX/n."""

import re
from dataclasses import dataclass
from pathlib import Path

from checklists.cases.model import Checklist
from checklists.profile.form import ProfileForm
from protocols.dialect import find_protocol, load_dialect
from protocols.errors import BadInputError
from protocols.util.config_files import read_text

MAX_SESSIONS = 200

# A settings model says in a key's description which tag it fills.
_TAGS = {
    "sendercompid": 49,
    "targetcompid": 56,
    "sendersubid": 50,
    "heartbtint": 108,
    "onbehalfofcompid": 115,
}
_TLS_SWITCHES = ("socketusessl", "sslenable")
_TLS_KEYS = {
    "certificationauthoritiesfile": "ca_file",
    "sslcacertificate": "ca_file",
    "socketcafile": "ca_file",
    "clientcertificatefile": "certificate",
    "socketcertificatefile": "certificate",
    "clientcertificatekeyfile": "key",
    "socketprivatekeyfile": "key",
    "sslservername": "server_name",
}
_NOT_TAKEN = {
    "password": "Passwords are not copied. Set password_env, or use the keyring.",
    "filestorepath": "Sequence numbers are not copied. Set them with certdesk sequence, or # in the app.",
    "socketkeystore": "A Java key store cannot be used. Export it as PEM for tls.certificate.",
    "sockettruststore": "A Java trust store cannot be used. Export it as PEM for tls.ca_file.",
    "sslcertificate": "A .pfx certificate cannot be used. Export it as PEM for tls.certificate.",
}


@dataclass(frozen=True)
class QuickFixSession:
    settings: dict[str, str]
    """With the defaults laid under them, and keys in small letters."""
    folder: Path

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
    """The file's initiator sessions, in order."""
    defaults: dict[str, str] = {}
    sessions: list[dict[str, str]] = []
    table: dict[str, str] | None = None
    for number, written in enumerate(read_text(path).split("\n"), 1):
        line = re.sub(r"(^|\s)[#;].*", "", written.replace("\ufeff", "")).strip()
        key, equals, value = (part.strip() for part in line.partition("="))
        if heading := re.fullmatch(r"\[\s*(default|session)\s*\]", line, re.IGNORECASE):
            table = defaults if heading[1].lower() == "default" else {}
            sessions += [] if table is defaults else [table]
        elif equals and table is not None:
            table[key.lower()] = value.strip("\"'“”‘’")
        elif line:
            wanted = "[DEFAULT] or [SESSION]" if table is None or line[0] == "[" else "Key=Value"
            raise BadInputError(f"{path}, line {number}: expected {wanted}, as in a QuickFIX settings file.")
        if len(sessions) > MAX_SESSIONS:
            raise BadInputError(f"{path}: more than the limit of {MAX_SESSIONS} sessions.")
    whole = [{k: v for k, v in {**defaults, **session}.items() if v} for session in sessions]
    ours = [each for each in whole if each.get("connectiontype", "").lower() != "acceptor"]
    if not ours:
        raise BadInputError(f"{path}: no [SESSION] with ConnectionType=initiator.")
    return [QuickFixSession(each, path.resolve().parent) for each in ours]


def fix_gateways(checklist: Checklist) -> list[str]:
    uses = checklist.gateways.items()
    found = [
        name for name, use in uses if "sender_comp_id" in find_protocol(use.protocol).settings.model_fields
    ]
    if not found:
        raise BadInputError(f"{checklist.id} has no FIX gateway, so QuickFIX's settings are of no use to it.")
    return found


def import_session(form: ProfileForm, gateway: str, session: QuickFixSession) -> list[str]:
    """Fill in a gateway's keys. Returns remarks on what was not taken."""
    settings, table = session.settings, ("gateways", gateway)
    texts: dict[tuple[str, ...], str] = {("addresses",): ", ".join(session.addresses)}
    by_tag = {str(tag): settings.get(name, "") for name, tag in _TAGS.items()}
    for key in form.keys:
        if key.section.place == table and (tag := re.search(r"tag (\d+)", key.help)):
            texts[key.name,] = by_tag.get(tag[1], "")
    tls: dict[tuple[str, ...], str] = {
        ("tls", ours): settings[theirs] if ours == "server_name" else str(session.folder / settings[theirs])
        for theirs, ours in _TLS_KEYS.items()
        if theirs in settings
    }
    switches = [settings[name].upper() in ("Y", "YES", "TRUE") for name in _TLS_SWITCHES if name in settings]
    tls = {("tls",): "yes", **tls} if (any(switches) if switches else tls) else {}
    form.texts.update({(*table, *place): text for place, text in (*texts.items(), *tls.items()) if text})
    remarks = [words for name, words in _NOT_TAKEN.items() if name in settings]
    spoken = load_dialect(form.checklist.gateways[gateway].protocol).dictionary.encoding["begin_string"]
    if settings.get("beginstring", spoken).upper() != spoken:
        remarks.append(f"The session is {settings['beginstring']}, but {gateway} speaks {spoken}.")
    if not session.addresses:
        remarks.append(f"The session for {gateway} has no SocketConnectPort.")
    return remarks
