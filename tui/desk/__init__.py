"""The screen on which a checklist is walked."""
