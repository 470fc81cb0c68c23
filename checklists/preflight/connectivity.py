"""Trying a profile's gateways before the call: resolve, connect, shake hands, log on."""

import ssl
from collections.abc import AsyncIterator, Collection
from dataclasses import dataclass, field

from checklists.cases.model import TRADING, Checklist
from checklists.runner.sessions.manager import Gateways
from protocols.errors import CertdeskError
from protocols.net.connection import Connection
from protocols.net.transport import RouteError, explain, fails_only_strictly, probe

STAGES = {"resolve": "resolves", "connect": "connects", "handshake": "shakes hands", "logon": "logs on"}
NOTABLE_SKEW_SECONDS = 2.0
_NAME_MISMATCHES = (62, 64)  # OpenSSL's codes for a host name and for an IP address
_OUT_OF_DATE = (9, 10)


@dataclass
class Finding:
    gateway: str
    address: str
    secondary: bool = False
    """A standby often listens only after a failover, so its failure is no more than a warning."""
    passed: list[str] = field(default_factory=list)
    failed: str = ""
    reason: str = ""
    advice: str = ""
    remark: str = ""
    notes: list[str] = field(default_factory=list)
    """What is worth knowing though it stops nothing, such as a clock that is off."""
    clock_difference: float | None = None
    """The venue's clock less this machine's, in seconds."""


async def check_gateways(
    checklist: Checklist, gateways: Gateways, change_passwords: Collection[str] = ()
) -> AsyncIterator[Finding]:
    """Order entry stays logged on while the others are tried, since they may depend on it."""
    for name, use in checklist.gateways.items():
        connection = gateways.connections.get(name)
        twin = gateways.connections.get(use.same_as)
        if connection is None or (twin and twin.settings == connection.settings):
            continue
        findings = [await _reach(connection, address) for address in connection.settings.addresses]
        findings[0].notes += connection.dialect.dictionary.mended
        if reached := next((finding for finding in findings if not finding.failed), None):
            first = gateways.connections.get(use.password_of)
            if first and not first.up:
                reached.failed, reached.reason = "logon", f"not tried, since it needs {first.name} logged on"
                reached.advice = f"Mend {first.name} first."
            else:
                await _log_on(gateways, connection, reached, name in change_passwords)
        if name != TRADING and all(other.password_of != name for other in checklist.gateways.values()):
            connection.logout()  # the venue may allow its user only one connection
            await connection.settled()
        for finding in findings:
            yield finding


async def _reach(connection: Connection, address: str) -> Finding:
    finding = Finding(connection.name, address, address != connection.settings.addresses[0])
    try:
        async for stage in probe(address, connection.settings):
            finding.passed.append(stage)
    except OSError as error:
        finding.failed = finding.passed.pop()
        finding.reason, finding.advice = explain(error), _network_advice(finding.failed, error)
    except CertdeskError as error:
        finding.failed = finding.passed.pop()
        finding.reason, finding.advice = str(error), "Give PEM files, by paths relative to the profile."
    return finding


def _network_advice(stage: str, error: OSError) -> str:
    if isinstance(error, RouteError):
        return "Check proxy and local_address in the profile."
    if fails_only_strictly(error):
        return "Ask the venue for a CA certificate that follows RFC 5280, or set tls.strict_x509 = false."
    if stage == "resolve":
        return "Check the spelling. A venue's names often resolve only on its own network or VPN."
    if stage == "connect" and isinstance(error, ConnectionRefusedError):
        return "Check the port, and that the test service is open at this hour."
    if stage == "connect":
        return "Check the route or VPN and your firewall, and that the venue allows this machine's address."
    if not isinstance(error, ssl.SSLCertVerificationError):
        return (
            "Ask whether this port speaks TLS, and whether it wants a client certificate (tls.certificate)."
        )
    if error.verify_code in _NAME_MISMATCHES:
        return "Set tls.server_name to the name on the venue's certificate."
    if error.verify_code in _OUT_OF_DATE:
        return "Check this machine's clock. If it is right, tell the venue."
    return "Ask the venue for its CA's certificate, and name that file in tls.ca_file."


async def _log_on(
    gateways: Gateways, connection: Connection, finding: Finding, change_password: bool
) -> None:
    name, session = connection.name, connection.session
    address = "secondary" if finding.secondary else "primary"
    try:
        before = await gateways.passwords.current(name) if session.needs_password else ""
        if not change_password:
            await gateways.logon(name, address=address)
            await connection.settled()
            expired = session.password_expired and gateways.can_change_password(name)
            change_password = expired and gateways.passwords.has_new(name)
        if change_password:
            await gateways.logon_changing_password(name, address)
            await connection.settled()
    except CertdeskError as error:
        finding.failed, finding.reason = "logon", connection.mask(str(error))
        return
    if change_password and connection.was_up and session.password == before:
        finding.failed, finding.reason = (
            "logon",
            "the venue refused the new password; the old one still holds",
        )
        finding.advice = "Choose one that meets the venue's policy."
        return
    if change_password and connection.was_up:
        finding.notes.append(
            "The password is changed. certdesk keeps the new one; update your own records too."
        )
    finding.clock_difference = skew = session.clock_difference and round(session.clock_difference, 3)
    if skew and abs(skew) > NOTABLE_SKEW_SECONDS:
        way = "behind" if skew > 0 else "ahead of"
        finding.notes.append(
            f"This machine's clock is {abs(skew):,.0f} s {way} the venue's, by SendingTime (52)."
        )
    if not connection.was_up:
        finding.failed, finding.reason = "logon", connection.last_reason
        policy = "Check the old password, and that the new one meets the venue's policy." * change_password
        finding.advice = gateways.advice.get(name) or policy or _logon_advice(gateways, connection)
    elif connection.dialect.dictionary.with_role("logon", "firm") is None:
        finding.remark = "it has no logon"
    else:
        finding.passed.append("logon")
        finding.remark = gateways.numbers(connection.name)


def _logon_advice(gateways: Gateways, connection: Connection) -> str:
    tls, reason = connection.settings.tls, connection.last_reason
    secret = " and the password" if connection.session.needs_password else ""
    advice = f"Check the ids{secret}, and ask whether {connection.settings.user or 'the user'} is enabled."
    if gateways.can_change_password(connection.name):
        advice += " To change a newly issued password, add --change-password."
    if "refused." in reason:
        return f"{advice} More tries may lock the account."
    if tls is None:
        return f"{advice} If the port speaks TLS, set tls = true."
    wanted = "does not know this client certificate" if tls.certificate else "wants a client certificate"
    return f"{advice} It may also be that the venue {wanted} (tls.certificate)."
