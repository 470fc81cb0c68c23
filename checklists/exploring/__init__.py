"""Working with no case open: composing messages, studying them, and saving what happened as a case."""
