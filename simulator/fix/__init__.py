"""The FIX acceptor and order entry that the simulated venues share."""
