"""The SmartPool conformance checklist."""
