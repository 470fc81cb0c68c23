"""The free desk, for sending anything to a venue."""
