"""Running cases against a venue: the desk, and what it keeps between sittings."""
