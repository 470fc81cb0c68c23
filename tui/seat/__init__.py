"""The exchange's seat: the simulator's market operations."""
