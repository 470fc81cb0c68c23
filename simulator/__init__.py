"""A small exchange on loopback. It answers by its rules and knows nothing of checklists."""
