"""The London Stock Exchange: one market, behind FIX and binary gateways."""
