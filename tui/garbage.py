"""How often Python collects garbage."""

import gc


def collect_seldom() -> None:
    """Importing, decoding and drawing make many objects, and at the usual threshold collecting slows them."""
    gc.set_threshold(10_000, 2, 500)  # a collection stops the screen, so each is short and a full one rare
