"""Judging traffic that certdesk did not send: a firm's own application, watched live or read from a file."""
