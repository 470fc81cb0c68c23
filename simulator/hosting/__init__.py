"""Being the venue for a client: listening, replies by hand, provocations, and stored state."""
