"""A profile: where a venue's gateways are, who the firm is there, and what it trades in the test."""

import os
import re
import tomllib
from collections.abc import Collection, Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any

from pydantic import ConfigDict, Field, field_validator

from checklists.cases.model import Checklist, ValueSpec
from checklists.cases.scope import answer_in, answer_problem
from checklists.cases.values import Values
from checklists.paths import profiles_folder
from protocols.dialect import find_protocol, load_dialect
from protocols.dictionary.counterparty import dictionary_override
from protocols.errors import BadInputError
from protocols.own_fields import OwnFields
from protocols.settings import GatewaySettings, Tls, split_address
from protocols.util.config_files import Strict, read_text, read_yaml, validated
from protocols.util.text import did_you_mean

FORMAT_VERSION = 1
DEFAULT_PACE = 0.1
_NOT_FOR_CASES = {"password", "tls", "overrides", "dictionary", "fields", "proxy"}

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
    token_file: Path | None = Field(None, description="The file that holds the control port's token.")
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
    tester: str = Field("", description="Who runs the test, for the report.")
    counterparty: str = Field("", description="The venue and its test service, for the report.")
    software_name: str = Field("", description="The software being certified.")
    software_version: str = Field("", description="The software's version, as the venue is to record it.")
    environment: str = Field(
        "", description="Names the test service. Numbers and passwords are kept under it."
    )
    reply_seconds: float | None = Field(
        None, gt=0, description="Seconds that a step waits for a reply; 10 if not given."
    )
    gateways: dict[str, GatewaySettings]
    values: dict[str, Any] = Field(default_factory=dict)
    instruments: dict[str, dict[str, Any]] = Field(default_factory=dict)
    scope: dict[str, bool | str] = Field(default_factory=dict)
    limits: Limits = Field(default_factory=lambda: Limits.model_validate({}))
    simulator: SimulatorSettings | None = None
    path: Path | None = Field(None, exclude=True)

    @field_validator("scope", mode="before")
    @classmethod
    def _yes_or_no(cls, answers: object) -> object:
        if not isinstance(answers, dict):
            return answers
        return {
            name: said if isinstance(said, bool) else answer_in(str(said)) for name, said in answers.items()
        }

    @property
    def rehearsal(self) -> bool:
        return self.simulator is not None

    @property
    def pace(self) -> float:
        return self.simulator.pace if self.simulator else 1.0

    def place(self, gateway: str) -> str:
        """What numbers and passwords are kept under. Not the port, which `watch` or a tunnel changes."""
        return self.environment or split_address(self.gateways[gateway].addresses[0])[0]

    def overrides(self, gateway: str) -> dict[str, dict[str, Any]]:
        """The counterparty's own dictionary, if it has one, and then the files that correct it."""
        settings = self.gateways[gateway]
        own = dictionary_override(settings.dictionary) if settings.dictionary else {}
        return own | {str(path): read_yaml(path) for path in settings.overrides}

    def names(self, checklist: Checklist) -> dict[str, Any]:
        """What the profile gives to a case's expressions. No password is among it."""
        instruments = Values(
            (name, typed({**_defaults(checklist.instrument_fields), **table}))
            for name, table in {**_defaults(checklist.instruments), **self.instruments}.items()
        )
        gateways = Values(
            (name, Values(settings.model_dump(exclude=_NOT_FOR_CASES), user=settings.user))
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
    stored = {path.stem: path for path in stored_profiles()}
    if name in stored and not Path(name).is_file():
        return stored[name]
    if os.path.exists(name) or name.lower().endswith(".toml") or Path(name).name != name:  # noqa: PTH110
        return Path(name)
    raise BadInputError(f"There is no profile {name} in {profiles_folder()}.{did_you_mean(name, stored)}")


def stored_profiles() -> list[Path]:
    return sorted(path for path in profiles_folder().glob("*") if path.suffix.lower() == ".toml")


def read_profile_text(path: Path) -> str:
    """Valid TOML, with a word processor's quotes and spaces put right if they stood in the way."""
    text, mistakes = read_text(path), []
    for attempt in (text, _plain_marks(text)):
        try:
            tomllib.loads(attempt)
            return attempt
        except tomllib.TOMLDecodeError as error:
            mistakes.append(f"{error}.{_toml_mend(str(error), attempt)}")
        except (RecursionError, ValueError):
            raise BadInputError(f"{path}: nested too deeply, or holds a number that is too long.") from None
    raise BadInputError(f"{path}: not valid TOML: {mistakes[-1]}")


def _plain_marks(text: str) -> str:
    """Marks inside a plainly quoted text or a comment are meant, and stay."""
    meant = r"""("(?:[^"\\\n]|\\.)*"|'[^'\n]*'|#.*)"""
    found = re.compile(rf"{meant}|[“”„]([^“”\"\n]*)[“”\"]|[‘’]([^‘’'\n]*)[‘’']|[\xa0\ufeff\u200b]")

    def plain(match: re.Match[str]) -> str:
        if match[2] is not None:
            return f'"{match[2]}"'
        return match[1] or (" " if match[3] is None else f"'{match[3]}'")

    return found.sub(plain, text)


def _toml_mend(error: str, text: str) -> str:
    place = re.search(r"at line (\d+)", error)
    written = text.split("\n")[int(place[1]) - 1] if place else ""
    if "\\" in written:
        return " Put a Windows path in single quotes."
    if written.startswith("```"):
        return " Remove the lines of backticks."
    if error.startswith("Cannot"):
        return " It is given twice."
    return ' Write key = "value", with text in quotes and true or false in small letters.' if written else ""


def read_profile_data(path: Path) -> dict[str, Any]:
    return dict(_respelt(tomllib.loads(read_profile_text(path), parse_float=str), Profile.model_fields))


def _respelt(table: Any, known: Collection[str]) -> Any:
    """Keys that differ from a known one only in letter case, or in - for _, are that one."""
    if not isinstance(table, dict):
        return table
    proper = {plain_key(name): name for name in known if name not in table}
    return {key if key in known else proper.pop(plain_key(key), key): value for key, value in table.items()}


def plain_key(key: str) -> str:
    return re.sub("[-_ ]", "", key.lower())


def with_known_keys(data: Mapping[str, Any], checklist: Checklist) -> dict[str, Any]:
    result: dict[str, Any] = _respelt(dict(data), Profile.model_fields)
    tables: dict[str, Collection[str]] = {
        "gateways": checklist.gateways,
        "values": checklist.values,
        "instruments": checklist.instruments,
        "scope": checklist.questions,
        "limits": Limits.model_fields,
        "simulator": SimulatorSettings.model_fields,
    }
    for name in tables.keys() & result.keys():
        result[name] = _respelt(result[name], tables[name])
    gateways, instruments = result.get("gateways"), result.get("instruments")
    for name in gateways.keys() & checklist.gateways.keys() if isinstance(gateways, dict) else ():
        model = find_protocol(checklist.gateways[name].protocol).settings
        table = result["gateways"][name] = _respelt(result["gateways"][name], model.model_fields)
        if isinstance(table, dict) and "tls" in table:
            table["tls"] = _respelt(table["tls"], Tls.model_fields)
    for name in instruments if isinstance(instruments, dict) else ():
        result["instruments"][name] = _respelt(result["instruments"][name], checklist.instrument_fields)
    return result


def named_checklist(name: str) -> str:
    """The checklist that a profile says it is for."""
    found = read_profile_data(profile_path(name)).get("checklist")
    if not isinstance(found, str):
        raise BadInputError(f"{name}: checklist is missing. Add it.")
    return found.strip()


def load_profile(name: str, checklist: Checklist) -> Profile:
    path = profile_path(name)
    return profile_from(read_profile_data(path), checklist, path)


def profile_from(data: Mapping[str, Any], checklist: Checklist, path: Path | None = None) -> Profile:
    """Check a profile's data against the checklist. File names in it are relative to `path`."""
    origin, data = str(path or "the profile"), with_known_keys(data, checklist)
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
        settings.dictionary = checklist.dictionary_of(name) or settings.dictionary
        if settings.fields:
            _check_fields(profile, name, checklist.gateways[name].protocol, origin)
    for name, use in checklist.gateways.items():
        if name not in profile.gateways and use.same_as in profile.gateways:
            profile.gateways[name] = profile.gateways[use.same_as].model_copy()
        if name not in profile.gateways and not use.optional:
            raise BadInputError(f"{origin}: gateways.{name} is missing. Add it.")
    _check_values(profile.values, checklist.values, f"{origin}: values")
    _check_values(profile.instruments, checklist.instruments, f"{origin}: instruments")
    for name, table in profile.instruments.items():
        _check_values(table, checklist.instrument_fields, f"{origin}: instruments.{name}")
    # A checklist of the user's own may borrow a profile, whose questions it need not have.
    profile.scope = {k: v for k, v in profile.scope.items() if checklist.built_in or k in checklist.questions}
    for question, answer in profile.scope.items():
        if problem := answer_problem(checklist, question, answer):
            raise BadInputError(f"{origin}: scope.{question} {problem}")
    _check_rehearsal(profile, origin)
    return profile


def _check_fields(profile: Profile, gateway: str, protocol: str, origin: str) -> None:
    dictionary = load_dialect(protocol, profile.overrides(gateway)).dictionary
    try:
        OwnFields(dictionary, profile.gateways[gateway].fields)
    except BadInputError as error:
        raise BadInputError(f"{origin}: gateways.{gateway}.{error}") from None


def _check_rehearsal(profile: Profile, origin: str) -> None:
    """A simulator's profile with a real address put in would pass for a rehearsal, and skip the guards."""
    for name, settings in profile.gateways.items() if profile.rehearsal else ():
        for address in settings.addresses:
            if not re.fullmatch(r"localhost|127(\.\d+){3}|::1", split_address(address)[0].lower()):
                raise BadInputError(
                    f"{origin}: gateways.{name} is at {address}, but the simulator serves only this machine. "
                    "For a real venue, remove the [simulator] section."
                )


def _anchor_files(settings: GatewaySettings, folder: Path) -> None:
    def anchored(path: Path) -> Path:
        return folder / os.path.expanduser(path)  # noqa: PTH111 (Path's own raises for an unknown user)

    settings.overrides = [anchored(path) for path in settings.overrides]
    settings.dictionary = [anchored(path) for path in settings.dictionary]
    for key in ("ca_file", "certificate", "key") if settings.tls else ():
        if path := getattr(settings.tls, key):
            setattr(settings.tls, key, anchored(path))


def _check_values(given: Mapping[str, Any], specs: Mapping[str, ValueSpec], place: str) -> None:
    """Names that the checklist does not know are let through for the user's own cases, unless misspelt."""
    not_given = [name for name in specs if name not in given]
    for name, value in given.items():
        if name not in specs:
            if mend := did_you_mean(name, not_given):
                raise BadInputError(f"{place}.{name} is not a known key.{mend}")
        elif problem := value_problem(specs[name], value):
            raise BadInputError(f"{place}.{name} is not usable: {problem}.")


def value_problem(spec: ValueSpec, value: Any) -> str:
    if spec.type == "number" and type(typed(value)) not in (int, Decimal):
        return f"write a number such as 12.5, not {value!r}"
    if spec.type == "list" and not isinstance(value, list):
        return "write a list in square brackets"
    if spec.type == "text" and isinstance(value, bool):
        return 'write it in quotes, such as "Y"'
    return ""
