"""How often Python collects garbage."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


def collect_seldom() -> None:
    """Importing, decoding and drawing make many objects, and at the usual threshold collecting slows them."""
    # A collection stops the screen. A flood's rows, which come and go between two saves, stay below this.
    gc.set_threshold(100_000, 2, 100)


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
