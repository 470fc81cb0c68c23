"""Named values as a case's expressions read them."""

from typing import Any

from protocols.errors import BadInputError


class Values(dict[str, Any]):
    """Fields as expressions see them: `order.Price`. Codes are their names, and numbers are numbers."""

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        if name not in self:
            raise BadInputError(f"{name} is not known yet")
        return self[name]
