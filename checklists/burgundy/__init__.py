"""The Burgundy checklist."""
