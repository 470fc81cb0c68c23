"""The test script for liquidity providers on Euronext's warrants market."""
