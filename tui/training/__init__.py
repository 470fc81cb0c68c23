"""The tour, the drills and explanations of messages."""
