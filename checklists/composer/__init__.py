"""Messages sent by hand: composing them, comparing them and saving them as a case."""
