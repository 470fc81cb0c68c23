"""MEFF, the Spanish derivatives exchange: the HF MEFFGate FIX gateway and the binary trading server."""
