"""Sockets: a gateway's connection, its transport, and the proxy that `watch` uses."""
