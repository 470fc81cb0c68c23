"""Reading users' files and wording messages, for every package."""
