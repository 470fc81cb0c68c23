"""SmartPool: a dark book behind UTP-Direct, drop-copy and FIX 4.2 gateways."""
