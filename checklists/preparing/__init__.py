"""Before the call: editing a profile, checking it, the scope and the agenda."""
