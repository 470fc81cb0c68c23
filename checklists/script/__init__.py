"""A counterparty's own test script, from a spreadsheet: importing it, and writing the results into a copy."""
