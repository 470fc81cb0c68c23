"""Euronext's warrants market of 2009, in which nothing trades without its liquidity provider."""
