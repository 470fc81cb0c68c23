"""The checks on every reply, written once, on roles, for all protocols. docs/checks.md lists them.

A check changes nothing. The blotter's rules call it with the row as it stood before the message.
"""
