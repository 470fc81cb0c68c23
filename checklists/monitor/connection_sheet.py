"""What a hosted client is given: a connection sheet, and QuickFIX settings. Neither holds a password."""

from collections.abc import Iterator

from checklists.cases.model import Checklist
from checklists.profile.model import Profile
from protocols.dialect import load_dialect
from protocols.fix.codec import FixCodec
from protocols.fix.session import FixSettings
from protocols.settings import GatewaySettings, split_address
from protocols.util.text import visible

_FIX_LABELS = {
    "sender_comp_id": "SenderCompID (49)",
    "target_comp_id": "TargetCompID (56)",
    "heartbeat": "HeartBtInt (108)",
}
_APPL_VERSIONS = {"7": "FIX.5.0", "8": "FIX.5.0SP1", "9": "FIX.5.0SP2"}
RECONNECT_SECONDS = 5


def connection_sheet(checklist: Checklist, profile: Profile) -> str:
    """`profile` is the client's view of the venue."""
    heading = f"Connection sheet: {checklist.title}" + (f", for {profile.firm}" if profile.firm else "")
    sections = [
        *(
            (f"Gateway {name}", list(_gateway_rows(checklist, profile, name)))
            for name in _own(checklist, profile)
        ),
        *((f"Instrument {name}", list(table.items())) for name, table in profile.instruments.items()),
        ("Other values", list(profile.values.items())),
    ]
    width = max(len(label) for _, rows in sections for label, _ in rows)
    lines = [
        heading,
        "This is a simulated venue for testing. Ids are written as your application sends them.",
    ]
    for title, rows in sections:
        lines += ["", title, *(f"  {label:{width}}  {value}" for label, value in rows)] if rows else []
    return "".join(f"{visible(line)}\n" for line in lines)


def _own(checklist: Checklist, profile: Profile) -> list[str]:
    """The gateways, less those that are only a second connection to another."""
    return [name for name in profile.gateways if not checklist.gateways[name].same_as]


def _gateway_rows(checklist: Checklist, profile: Profile, name: str) -> Iterator[tuple[str, object]]:
    settings = profile.gateways[name]
    dialect = load_dialect(checklist.gateways[name].protocol, profile.overrides(name))
    yield "Protocol", dialect.dictionary.title
    yield from zip(("Address", "Secondary address"), settings.addresses, strict=False)
    yield "TLS", "yes" if settings.tls else "no"
    if isinstance(dialect.codec, FixCodec):
        yield "BeginString (8)", dialect.codec.begin_string
        if dialect.codec.begin_string.startswith("FIXT"):
            yield "DefaultApplVerID (1137)", _appl_ver_id(dialect.codec)
    for key, value in settings.model_dump(
        exclude_unset=True, exclude=set(GatewaySettings.model_fields)
    ).items():
        yield _FIX_LABELS.get(key, key), value
    yield "Password", "required, and given to you separately" if _has_password(settings) else "none"
    if settings.dictionary:
        yield "Dictionary", ", ".join(path.name for path in settings.dictionary)


def _has_password(settings: GatewaySettings) -> bool:
    return bool(settings.password or settings.password_env)


def _appl_ver_id(codec: FixCodec) -> str:
    return str(codec.dictionary.encoding.get("appl_ver_id", "9"))


def quickfix_settings(checklist: Checklist, profile: Profile) -> str:
    """An initiator's settings, for QuickFIX, QuickFIX/J and QuickFIX/n. Empty if no gateway is FIX."""
    sessions = []
    for name in _own(checklist, profile):
        settings = profile.gateways[name]
        codec = load_dialect(checklist.gateways[name].protocol, profile.overrides(name)).codec
        if isinstance(settings, FixSettings) and isinstance(codec, FixCodec):
            sessions += ["", f"# {name}", "[SESSION]", *_session_lines(settings, codec)]
    defaults = [
        f"# {checklist.title}, hosted by certdesk",
        "[DEFAULT]",
        "ConnectionType=initiator",
        f"ReconnectInterval={RECONNECT_SECONDS}",
        "FileStorePath=store",
        "FileLogPath=log",
        "NonStopSession=Y",
        "# For repeating groups, set this to Y and name your DataDictionary.",
        "UseDataDictionary=N",
    ]
    return "".join(f"{visible(line)}\n" for line in defaults + sessions) if sessions else ""


def _session_lines(settings: FixSettings, codec: FixCodec) -> Iterator[str]:
    yield f"BeginString={codec.begin_string}"
    if codec.begin_string.startswith("FIXT"):
        yield f"DefaultApplVerID={_APPL_VERSIONS.get(_appl_ver_id(codec), _appl_ver_id(codec))}"
    yield f"SenderCompID={settings.sender_comp_id}"
    yield f"TargetCompID={settings.target_comp_id}"
    yield f"HeartBtInt={settings.heartbeat}"
    for index, address in enumerate(settings.addresses):
        host, port = split_address(address)
        yield f"SocketConnectHost{index or ''}={host}"
        yield f"SocketConnectPort{index or ''}={port}"
    if settings.tls:
        yield "# The venue speaks TLS. In QuickFIX, use SSLSocketInitiator; these two keys are for /J and /n."
        yield "SocketUseSSL=Y"
        yield "SSLEnable=Y"
    if _has_password(settings):
        yield "# Your application must add Password (554) to its Logon."
