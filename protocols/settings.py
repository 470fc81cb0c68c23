"""One gateway's table in a profile. A protocol adds its own keys by subclassing."""

import re
from pathlib import Path
from typing import Any, Literal

from pydantic import ConfigDict, Field, SecretStr, field_validator

from protocols.schedule import DailyReset
from protocols.util.config_files import Strict


def split_address(address: str) -> tuple[str, int]:
    host, _, port = address.strip().rpartition(":")
    if (
        not re.fullmatch(r"[^\s/,@]+", host)
        or not port.isascii()
        or len(port) > 5
        or not port.isdecimal()
        or not 0 < int(port) < 65_536
    ):
        raise ValueError(f'write {address!r} as "host:port", with a port from 1 to 65535')
    return host.strip("[]"), int(port)


def split_local_address(address: str) -> tuple[str, int] | None:
    """The port may be left to the system."""
    address = address.strip()
    if not address:
        return None
    has_port = address.count(":") == 1 or "]:" in address
    return split_address(address) if has_port else (split_address(f"{address}:1")[0], 0)


class Tls(Strict):
    """The venue's certificate is always verified."""

    ca_file: Path | None = Field(None, description="A private CA to trust in place of the system's.")
    certificate: Path | None = Field(None, description="The firm's client certificate, as PEM.")
    key: Path | None = Field(None, description="Its private key, unless that is in the same file.")
    server_name: str | None = Field(None, description="The name on the venue's certificate, if not the host.")
    strict_x509: bool = Field(
        True,
        description="false takes a private CA that lacks the extensions which Python 3.13 and later demand.",
    )


class GatewaySettings(Strict):
    model_config = ConfigDict(coerce_numbers_to_str=True)

    addresses: list[str] = Field(min_length=1, description='Each as "host:port", the primary first.')
    transport: Literal["tcp", "udp"] = Field("tcp", description="udp listens to a feed, multicast or not.")
    interface: str = Field("0.0.0.0", description="The local address on which to join a multicast feed.")
    tls: Tls | None = Field(None, description="Whether the gateway speaks TLS.")
    local_address: str = Field("", description='The address of this machine to connect from, or "host:port".')
    proxy: str = Field("", description='As "socks5://host:port"; also socks4 and http, and user@host.')
    proxy_password_env: str | None = Field(None, description="The variable that holds the proxy's password.")
    password: SecretStr | None = Field(None, description="For the simulator. Keep real ones out of the file.")
    password_env: str | None = Field(None, description="The environment variable that holds the password.")
    new_password_env: str | None = Field(None, description="The one that holds the password to change to.")
    overrides: list[Path] = Field(default_factory=list, description="Files that correct the layouts.")
    dictionary: list[Path] = Field(
        default_factory=list, description="The counterparty's own QuickFIX XML or FIX Orchestra files."
    )
    validation: Literal["tolerant", "strict"] = Field(
        "tolerant", description="strict rejects an irregular message, which tolerant counts and points out."
    )
    fields: dict[str, dict[str, Any]] = Field(
        default_factory=dict, description="The firm's own fields, under `header` or a message's name."
    )

    @field_validator("addresses", "overrides", "dictionary", mode="before")
    @classmethod
    def _one_is_a_list(cls, value: object) -> object:
        return [value] if isinstance(value, str) else value

    @field_validator("addresses")
    @classmethod
    def _check_addresses(cls, addresses: list[str]) -> list[str]:
        for address in addresses:
            split_address(address)
        return [address.strip() for address in addresses]

    @field_validator("local_address")
    @classmethod
    def _check_local_address(cls, address: str) -> str:
        split_local_address(address)
        return address.strip()

    @field_validator("proxy")
    @classmethod
    def _check_proxy(cls, url: str) -> str:
        found = re.fullmatch(r"(?i)(?:socks5|socks4|http)://(?:([^@/]*)@)?([^@/]+)/?", url.strip())
        if url and not found:
            raise ValueError('write it as "socks5://host:port", or with socks4 or http')
        if found and ":" in (found[1] or ""):
            raise ValueError("keep the password out of the file: name its variable in proxy_password_env")
        if found:
            split_address(found[2])
        return url.strip()

    @field_validator("tls", mode="before")
    @classmethod
    def _on_or_off(cls, value: object) -> object:
        return ({} if value else None) if isinstance(value, bool) else value

    @field_validator("transport", "validation", mode="before")
    @classmethod
    def _any_letter_case(cls, value: object) -> object:
        return value.lower() if isinstance(value, str) else value

    @property
    def user(self) -> str:
        """The name by which the venue knows this session."""
        return ""


class NumberedSettings(GatewaySettings):
    """For a protocol whose sequence numbers are kept from one connection to the next."""

    daily_reset: str = Field(
        "",
        description='When numbers restart, as "17:00 America/New_York" or "never", if not the venue\'s way.',
    )

    @field_validator("daily_reset")
    @classmethod
    def _check_daily_reset(cls, text: str) -> str:
        DailyReset.of(text)
        return text
