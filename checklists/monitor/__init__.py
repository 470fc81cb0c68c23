"""Judging another application's traffic, for `watch` and `grade`."""
