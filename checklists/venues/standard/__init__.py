"""Standard FIX: one set of cases for 4.2, 4.4 and 5.0 SP2."""
