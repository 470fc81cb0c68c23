"""Euronext warrants on UTP: the liquidity provider's FIX 4.2 session, and the public feed."""
