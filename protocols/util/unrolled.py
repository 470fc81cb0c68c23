"""A loop over a message's fields, written out for one shape of message. It then takes a third of the time."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any


def unrolled(
    start: str, lines: Iterable[str], names: Mapping[str, object]
) -> Callable[[Any], dict[str, Any]]:
    """A function of `v` that makes the dict `f` by `start`, runs `lines`, and sees only `names`.

    Whatever comes from a file or the wire must get into a line through `repr`.
    """
    body = "".join(f"    {line}\n" for line in (f"f = {start}", *lines, "return f"))
    scope: dict[str, Any] = {"__builtins__": {}, **names}
    exec(f"def fill(v):\n{body}", scope)
    fill: Callable[[Any], dict[str, Any]] = scope["fill"]
    return fill
