"""Judging: what counts as meeting a case's steps, and the expressions that they use."""
