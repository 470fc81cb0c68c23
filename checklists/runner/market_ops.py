"""The exchange's part in a step."""

from collections.abc import Mapping
from typing import Any, Protocol

from protocols.errors import BadInputError
from protocols.message import to_text


class MarketOpsClient(Protocol):
    """Whoever does the exchange's part at the press of a button. At a real venue there is none."""

    async def act(self, action: str, arguments: Mapping[str, Any]) -> dict[str, Any]: ...


async def ask_staff(staff: MarketOpsClient, action: str, arguments: Mapping[str, Any]) -> None:
    try:
        await staff.act(action, _as_json(arguments))
    except BadInputError as error:
        raise BadInputError(f"The simulator's staff could not do it: {error}") from None


def _as_json(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _as_json(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_as_json(item) for item in value]
    return value if isinstance(value, bool) else to_text(value)
