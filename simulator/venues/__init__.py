"""The built-in venues' markets and gateways, one folder each."""
