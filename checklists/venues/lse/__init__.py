"""LSE's checklists."""
