"""A venue that follows the FIX standard, for any FIX dictionary that has no simulator of its own."""
