"""The profiles of `host`. Each describes one client as that client sees the venue, like any other profile."""

import os
import re
import socket
import ssl
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import SecretStr

from checklists.cases.model import TRADING, Checklist
from checklists.profile.model import Profile, profile_from
from protocols.errors import BadInputError
from protocols.logs.chunks import join_address
from protocols.settings import GatewaySettings, split_address
from simulator.exchange import Exchange, build_exchange
from simulator.gateway import Gateway

_ANY_INTERFACE = ("0.0.0.0", "::")
_OURS_TO_SAY = {
    "addresses",
    "transport",
    "interface",
    "tls",
    "password",
    "password_env",
    "new_password_env",
    "proxy",
    "local_address",
}


def built_in_profile(checklist: Checklist) -> Profile:
    """The simulator's own ids, passwords and instruments. Its addresses mean nothing."""
    data = build_exchange(checklist.simulator).profile()
    tables = {name: table for name, table in data["gateways"].items() if name in checklist.gateways}
    gateways = {name: {**table, "addresses": ["localhost:1"]} for name, table in tables.items()}
    kept = {"values": data["values"], "instruments": data["instruments"]}
    return profile_from({"checklist": checklist.id, "gateways": gateways, **kept}, checklist)


def main_gateway(profile: Profile) -> GatewaySettings:
    return profile.gateways.get(TRADING) or next(iter(profile.gateways.values()))


def for_client(profile: Profile, client_id: str) -> Profile:
    """The same profile for a client of another id."""
    if not re.fullmatch(r"[!-~]{1,64}", client_id):
        raise BadInputError(f"--client {client_id} is no id. Use letters, digits and marks, with no space.")
    copy = profile.model_copy(deep=True, update={"firm": ""})
    old = main_gateway(copy).user
    if not any(value == old for value in vars(main_gateway(copy)).values()):
        raise BadInputError(f"A user here is made of several ids ({old}). Give a --profile for each client.")
    for settings in copy.gateways.values():
        for key, value in vars(settings).items():
            if value == settings.user and value.startswith(old):
                setattr(settings, key, client_id + value.removeprefix(old))
                break
    return copy


def with_password(settings: GatewaySettings, place: str) -> GatewaySettings:
    """A host has nobody to ask, so a password that the profile refers to must be there now."""
    if not settings.password_env:
        return settings
    if not (password := os.environ.get(settings.password_env)):
        raise BadInputError(f"{place}.password_env names {settings.password_env}, which is not set.")
    return settings.model_copy(update={"password": SecretStr(password)})


def gateway_tls(settings: GatewaySettings, place: str) -> ssl.SSLContext | None:
    """With certdesk as the venue, a gateway's `tls.certificate` is the one that the venue presents."""
    if settings.tls is None:
        return None
    if settings.tls.certificate is None:
        raise BadInputError(
            f"{place} has tls, so the venue needs a certificate: add --tls PEM, or tls.certificate."
        )
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    try:
        context.load_cert_chain(settings.tls.certificate, settings.tls.key, password="")
    except OSError as error:
        cause = (
            "PEM is needed, with its unencrypted key" if isinstance(error, ssl.SSLError) else error.strerror
        )
        raise BadInputError(f"{place}.tls.certificate cannot be used: {cause}.") from None
    return context


def clients_view(profile: Profile, exchange: Exchange, names: list[str], *, own_tls: bool) -> dict[str, Any]:
    """A profile's data as the client needs it: what was asked for, under what the venue really does."""
    served = exchange.profile()
    data = profile.model_dump(mode="json", exclude_defaults=True, exclude={"gateways", "simulator"})
    instruments = {
        name: {**table, **data.get("instruments", {}).get(name, {})}
        for name, table in served["instruments"].items()
    }
    gateways = {
        name: _gateway_table(profile.gateways[name], exchange.gateways[name], own_tls) for name in names
    }
    values = {**served["values"], **data.get("values", {})}
    return {**data, "gateways": gateways, "values": values, "instruments": instruments}


def _gateway_table(settings: GatewaySettings, gateway: Gateway, own_tls: bool) -> dict[str, Any]:
    asked = settings.model_dump(mode="json", exclude_unset=True, exclude_defaults=True, exclude=_OURS_TO_SAY)
    table = {
        "addresses": [_reachable(one, settings) for one in gateway.addresses],
        **asked,
        **gateway.settings(),
    }
    if "heartbeat" in settings.model_fields_set:
        table["heartbeat"] = settings.model_dump()["heartbeat"]
    if settings.password_env:
        table.pop("password", None)
        table["password_env"] = settings.password_env
    if gateway.listeners[0].tls:
        # The venue's own certificate and key are not the client's to present.
        private = set() if own_tls else {"certificate", "key"}
        table["tls"] = (
            settings.tls.model_dump(mode="json", exclude_defaults=True, exclude=private)
            if settings.tls
            else {}
        )
    return table


def _reachable(address: str, settings: GatewaySettings) -> str:
    """Where the venue listens on every interface, the profile's host, or else this machine's name."""
    host, port = split_address(address)
    if host in _ANY_INTERFACE:
        named = split_address(settings.addresses[0])[0]
        host = socket.gethostname() if is_loopback(named) or named in _ANY_INTERFACE else named
    return join_address(host, port)


def is_loopback(host: str) -> bool:
    return bool(re.fullmatch(r"localhost|127(\.\d+){3}|::1", host.lower()))


def unheeded_keys(settings: GatewaySettings, served: Mapping[str, Any]) -> list[str]:
    """The ids that a profile gives and that this simulator has values of its own for."""
    asked = settings.model_dump(exclude_unset=True, exclude=_OURS_TO_SAY)
    return [
        key for key, value in served.items() if isinstance(value, str) and str(asked.get(key, value)) != value
    ]


def client_folder(home: Path, checklist: Checklist, name: str) -> Path:
    """Other characters are written by their numbers, so that no two ids share a folder and none leaves it."""
    plain = re.sub(r"[^A-Za-z0-9]", lambda match: f"_{ord(match[0]):x}_", name)
    return home / checklist.id / (plain[:100] or "client")
