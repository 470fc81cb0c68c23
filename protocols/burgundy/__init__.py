"""Burgundy: Cinnober's EMAPI."""
