"""A message's layout as a specification prints it: written out as a table, and read back as an override."""
