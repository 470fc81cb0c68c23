"""Drills for support staff, and a trainee's progress in them."""
