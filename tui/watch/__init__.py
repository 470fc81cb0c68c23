"""The screen of `watch`."""
