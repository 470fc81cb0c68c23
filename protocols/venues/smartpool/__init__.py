"""SmartPool: the UTP-Direct binary protocol, and FIX 4.2 on the same gateway."""
