"""The built-in venues' checklists, one folder each."""
