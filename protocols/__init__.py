"""Bytes to messages and back, sessions, connections, and the order and quote state that follows."""
