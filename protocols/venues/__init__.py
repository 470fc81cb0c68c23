"""The built-in venues' protocols, one folder each."""
