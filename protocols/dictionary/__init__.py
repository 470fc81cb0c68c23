"""A protocol's dictionary: its messages, fields and codes, and the role of each."""
