"""What the user can do, a module to a topic. See tui/actions.py. All load at the start: import lightly."""
