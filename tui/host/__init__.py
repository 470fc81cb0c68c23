"""The screen of `host`."""
