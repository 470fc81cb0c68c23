"""Keeping a desk's sessions up: logons, passwords, sequence numbers and recovery."""
