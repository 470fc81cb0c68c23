"""The list of profiles, and their editor."""
