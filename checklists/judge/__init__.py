"""Deciding from a run's events whether each step of a case passed."""
