"""Taking a tester through cases: planning, firing steps and timing them out."""
