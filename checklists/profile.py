"""A profile: where a venue's gateways are, who the firm is there, and what it trades in the test."""

import os
import re
import tomllib
from collections.abc import Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any

from pydantic import ConfigDict, Field, field_validator

from checklists.folders import profiles_folder
from checklists.model import Checklist, ValueSpec
from checklists.refs import Values
from protocols.datafile import Strict, read_text, read_yaml, validated
from protocols.dialect import find_protocol
from protocols.errors import BadInputError
from protocols.settings import GatewaySettings, split_address
from protocols.text import did_you_mean

FORMAT_VERSION = 1
DEFAULT_PACE = 0.1

# Only what reads back as the same text, so that an id such as 001 stays as it is.
_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,30})(\.[0-9]{1,18})?")


def typed(value: Any) -> Any:
    """Text that spells a number becomes an exact one."""
    if isinstance(value, dict):
        return Values({key: typed(item) for key, item in value.items()})
    if isinstance(value, list):
        return [typed(item) for item in value]
    if isinstance(value, float) or (isinstance(value, str) and _NUMBER.fullmatch(value)):
        return int(value) if str(value).lstrip("-").isdigit() else Decimal(str(value))
    return value


class SimulatorSettings(Strict):
    control: str = Field(description="The address at which the simulator takes the staff's actions.")
    pace: float = Field(DEFAULT_PACE, gt=0, le=1, description="Multiplies the guides' long waits.")

    @field_validator("control")
    @classmethod
    def _check_address(cls, address: str) -> str:
        split_address(address)
        return address


class Limits(Strict):
    max_quantity: int | None = Field(None, gt=0, description="The largest order or quote that may be sent.")
    max_value: Decimal | None = Field(None, gt=0, description="The largest quantity times price.")


class Profile(Strict):
    model_config = ConfigDict(coerce_numbers_to_str=True)

    format: int = Field(FORMAT_VERSION, description="The version of this file's format.")
    checklist: str = Field(description="The checklist that the profile is for.")
    firm: str = Field("", description="The firm's name, for the report.")
    counterparty: str = Field("", description="The venue and its test service, for the report.")
    software_name: str = Field("", description="The software being certified.")
    software_version: str = Field("", description="Its version.")
    environment: str = Field("", description="Names the test service, under which sequence numbers are kept.")
    reply_seconds: float | None = Field(None, gt=0, description="How long a step waits for a reply.")
    gateways: dict[str, GatewaySettings]
    values: dict[str, Any] = Field(default_factory=dict)
    instruments: dict[str, dict[str, Any]] = Field(default_factory=dict)
    scope: dict[str, bool | str] = Field(default_factory=dict)
    limits: Limits = Field(default_factory=lambda: Limits.model_validate({}))
    simulator: SimulatorSettings | None = None
    path: Path | None = Field(None, exclude=True)

    @property
    def rehearsal(self) -> bool:
        return self.simulator is not None

    @property
    def pace(self) -> float:
        return self.simulator.pace if self.simulator else 1.0

    def overrides(self, gateway: str) -> dict[str, dict[str, Any]]:
        return {str(path): read_yaml(path) for path in self.gateways[gateway].overrides}

    def names(self, checklist: Checklist) -> dict[str, Any]:
        """What the profile gives to a case's expressions. No password is among it."""
        instruments = Values(
            (name, typed({**_defaults(checklist.instrument_fields), **table}))
            for name, table in {**_defaults(checklist.instruments), **self.instruments}.items()
        )
        gateways = Values(
            (name, Values(settings.model_dump(exclude={"password", "tls", "overrides"}), user=settings.user))
            for name, settings in self.gateways.items()
        )
        return {
            "software_name": self.software_name or "certdesk",
            "software_version": self.software_version,
            **typed({**_defaults(checklist.values), **self.values}),
            **instruments,
            "instruments": instruments,
            "gateways": gateways,
            "pace": Decimal(str(self.pace)),
            "rehearsal": self.rehearsal,
        }


def _defaults(specs: Mapping[str, ValueSpec]) -> dict[str, Any]:
    return {name: spec.default for name, spec in specs.items() if spec.default is not None}


def profile_path(name: str) -> Path:
    """`name` is the path of a file, or the name of one in the profiles folder."""
    stored = {path.stem: path for path in profiles_folder().glob("*.toml")}
    if name in stored and not Path(name).is_file():
        return stored[name]
    if os.path.exists(name) or name.lower().endswith(".toml") or Path(name).name != name:  # noqa: PTH110
        return Path(name)
    raise BadInputError(f"There is no profile {name} in {profiles_folder()}.{did_you_mean(name, stored)}")


def read_profile_data(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(read_text(path), parse_float=str)
    except tomllib.TOMLDecodeError as error:
        raise BadInputError(f"{path}: not valid TOML: {error}.") from None
    except (RecursionError, ValueError):
        raise BadInputError(f"{path}: nested too deeply, or holds a number that is too long.") from None


def load_profile(name: str, checklist: Checklist) -> Profile:
    path = profile_path(name)
    return profile_from(read_profile_data(path), checklist, path)


def profile_from(data: Mapping[str, Any], checklist: Checklist, path: Path | None = None) -> Profile:
    """Check a profile's data against the checklist. File names in it are relative to `path`."""
    origin = str(path or "the profile")
    tables = data.get("gateways")
    profile = validated(Profile, {**data, "gateways": {}} if isinstance(tables, dict) else data, origin)
    if profile.format > FORMAT_VERSION:
        raise BadInputError(f"{origin}: format {profile.format} needs a newer certdesk.")
    if checklist.built_in and profile.checklist.lower() != checklist.id:
        raise BadInputError(f"{origin}: checklist is {profile.checklist}, so it cannot serve {checklist.id}.")
    profile.path = path and path.resolve()
    for name, table in data["gateways"].items():
        if name not in checklist.gateways:
            mend = did_you_mean(name, checklist.gateways) or f" It has: {', '.join(checklist.gateways)}."
            raise BadInputError(f"{origin}: gateways.{name} is not a gateway of {checklist.id}.{mend}")
        model = find_protocol(checklist.gateways[name].protocol).settings
        profile.gateways[name] = settings = validated(model, table, origin, ["gateways", name])
        _anchor_files(settings, profile.path.parent if profile.path else Path())
    for name, use in checklist.gateways.items():
        if name not in profile.gateways and use.same_as in profile.gateways:
            profile.gateways[name] = profile.gateways[use.same_as].model_copy()
        if name not in profile.gateways and not use.optional:
            raise BadInputError(f"{origin}: gateways.{name} is missing. Add it.")
    _check_values(profile.values, checklist.values, f"{origin}: values")
    _check_values(profile.instruments, checklist.instruments, f"{origin}: instruments")
    for name, table in profile.instruments.items():
        _check_values(table, checklist.instrument_fields, f"{origin}: instruments.{name}")
    return profile


def _anchor_files(settings: GatewaySettings, folder: Path) -> None:
    settings.overrides = [folder / path.expanduser() for path in settings.overrides]
    for key in ("ca_file", "certificate", "key") if settings.tls else ():
        if path := getattr(settings.tls, key):
            setattr(settings.tls, key, folder / path.expanduser())


def _check_values(given: Mapping[str, Any], specs: Mapping[str, ValueSpec], place: str) -> None:
    """Names that the checklist does not know are let through for the user's own cases, unless misspelt."""
    not_given = [name for name in specs if name not in given]
    for name, value in given.items():
        if name not in specs:
            if mend := did_you_mean(name, not_given):
                raise BadInputError(f"{place}.{name} is not a known key.{mend}")
        elif specs[name].type == "number" and type(typed(value)) not in (int, Decimal):
            raise BadInputError(f"{place}.{name} is not usable: write a number such as 12.5, not {value!r}.")
        elif specs[name].type == "list" and not isinstance(value, list):
            raise BadInputError(f"{place}.{name} is not usable: write a list in square brackets.")
