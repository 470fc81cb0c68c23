"""How often Python collects garbage."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


def collect_seldom() -> None:
    """Importing, decoding and drawing make many objects, and at the usual threshold collecting slows them."""
    # A collection stops the screen, for a millisecond for each thousand objects. Opening a run makes fewer
    # than the first number, and so does a flood between two saves. The 0 keeps the middle generation small.
    gc.set_threshold(75_000, 0, 400)


@contextmanager
def importing() -> Iterator[None]:
    """Nearly all that an import makes stays in use, so looking for garbage in it only slows the start."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.unfreeze()  # which leaves all of it in the oldest generation, so that no long collection follows
        gc.enable()
