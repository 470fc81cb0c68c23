"""Before the day: the scope, the agenda and the connection check."""
