"""MEFF's checklists."""
