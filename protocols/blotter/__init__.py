"""Order state: the orders, quotes and trades that a run's messages add up to."""
