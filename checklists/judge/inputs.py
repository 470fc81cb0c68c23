"""What an attempt's expressions read from the checklist and the profile: changing it, and storing it."""

from collections.abc import Mapping
from typing import Any

from pydantic import SecretStr

from checklists.cases.model import Checklist
from checklists.profile.model import Profile
from checklists.profile.toml_edit import put
from protocols.dialect import find_protocol
from protocols.settings import GatewaySettings
from protocols.util.config_files import validated

_SPECS = ("values", "instruments", "instrument_fields")


def with_setting(profile: Profile, path: str, value: Any) -> Profile:
    """A copy with another value at a path such as `instruments.main.reference`. Other tables are not read."""
    table, *place = path.split(".")
    if table not in ("values", "instruments"):
        return profile
    changed = profile.model_copy(update={table: profile.model_dump(include={table})[table]})
    put(getattr(changed, table), tuple(place), value)
    return changed


def stored_inputs(checklist: Checklist, profile: Profile) -> dict[str, Any]:
    """JSON data with no password, and none of what only connecting needs."""
    of_checklist = checklist.model_dump(
        mode="json",
        include={"id", "title", "plugin", "gateways", "derived", *_SPECS},
        exclude={table: {"__all__": {"help"}} for table in _SPECS},
        exclude_defaults=True,
    )
    of_profile = profile.model_dump(mode="json", include={"checklist", "software_name", "software_version"})
    of_profile |= profile.model_dump(mode="json", include={"values", "instruments", "simulator"})
    gateways = {name: _identity(settings) for name, settings in profile.gateways.items()}
    return {"checklist": of_checklist, "profile": {**of_profile, "gateways": gateways}}


def _identity(settings: GatewaySettings) -> dict[str, Any]:
    """The addresses, and the protocol's own settings, such as comp ids and the heartbeat interval."""
    own = {
        name
        for name, value in settings
        if name not in GatewaySettings.model_fields and not isinstance(value, SecretStr)
    }
    return settings.model_dump(mode="json", include={"addresses", *own}, exclude_defaults=True)


def restored_inputs(inputs: Mapping[str, Any]) -> tuple[Checklist, Profile]:
    """The checklist has no cases or templates: the attempt stores its steps written out."""
    origin, data = "the stored attempt", inputs["profile"]
    checklist = validated(Checklist, {**inputs["checklist"], "cases": []}, origin)
    profile = validated(Profile, {**data, "gateways": {}}, origin)
    for name, table in data["gateways"].items():
        profile.gateways[name] = validated(
            find_protocol(checklist.gateways[name].protocol).settings, table, origin
        )
    return checklist, profile
