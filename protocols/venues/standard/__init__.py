"""Standard FIX: one protocol for each version, all of them data."""
