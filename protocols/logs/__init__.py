"""Traffic that somebody else made: logs, raw streams and captures, read into events."""
