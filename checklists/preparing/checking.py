"""Trying a profile's gateways before the call: resolve, connect, shake hands, log on."""

import ssl
from collections.abc import AsyncIterator
from dataclasses import dataclass, field

from checklists.model import TRADING, Checklist
from checklists.running.gateways import Gateways
from protocols.errors import CertdeskError
from protocols.link import Link
from protocols.transport import explain, probe

STAGES = {"resolve": "resolves", "connect": "connects", "handshake": "shakes hands", "logon": "logs on"}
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


async def check_gateways(checklist: Checklist, gateways: Gateways) -> AsyncIterator[Finding]:
    """Order entry stays logged on while the others are tried, since they may depend on it."""
    for name, use in checklist.gateways.items():
        link = gateways.links.get(name)
        twin = gateways.links.get(use.same_as)
        if link is None or (twin and twin.settings == link.settings):
            continue
        findings = [await _reach(link, address) for address in link.settings.addresses]
        if reached := next((finding for finding in findings if not finding.failed), None):
            first = gateways.links.get(use.password_of)
            if first and not first.up:
                reached.failed, reached.reason = "logon", f"not tried, since it needs {first.name} logged on"
                reached.advice = f"Mend {first.name} first."
            else:
                await _log_on(gateways, link, reached)
        if name != TRADING and all(other.password_of != name for other in checklist.gateways.values()):
            link.logout()  # the venue may allow its user only one line
            await link.settled()
        for finding in findings:
            yield finding


async def _reach(link: Link, address: str) -> Finding:
    finding = Finding(link.name, address, address != link.settings.addresses[0])
    try:
        async for stage in probe(address, link.settings):
            finding.passed.append(stage)
    except OSError as error:
        finding.failed = finding.passed.pop()
        finding.reason, finding.advice = explain(error), _line_advice(finding.failed, error)
    except CertdeskError as error:
        finding.failed = finding.passed.pop()
        finding.reason, finding.advice = str(error), "Give PEM files, by paths relative to the profile."
    return finding


def _line_advice(stage: str, error: OSError) -> str:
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


async def _log_on(gateways: Gateways, link: Link, finding: Finding) -> None:
    try:
        await gateways.logon(link.name, address="secondary" if finding.secondary else "primary")
        await link.settled()
    except CertdeskError as error:
        finding.failed, finding.reason = "logon", str(error)
        return
    if not link.was_up:
        finding.failed, finding.reason = "logon", link.last_reason
        finding.advice = gateways.advice.get(link.name) or _logon_advice(link)
    elif link.dialect.dictionary.with_role("logon", "firm") is None:
        finding.remark = "it has no logon"
    else:
        finding.passed.append("logon")
        finding.remark = gateways.numbers(link.name)


def _logon_advice(link: Link) -> str:
    tls, reason = link.settings.tls, link.last_reason
    if "behind" in reason:
        return "Set the numbers with certdesk sequence, or with # in the app."
    secret = " and the password" if link.session.needs_password else ""
    advice = f"Check the ids{secret}, and ask whether {link.settings.user or 'the user'} is enabled."
    if "refused." in reason:
        return f"{advice} More tries may lock the account."
    if tls is None:
        return f"{advice} If the port speaks TLS, set tls = true."
    wanted = "does not know this client certificate" if tls.certificate else "wants a client certificate"
    return f"{advice} It may also be that the venue {wanted} (tls.certificate)."
