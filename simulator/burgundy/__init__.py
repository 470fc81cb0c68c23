"""A simulated Burgundy."""
