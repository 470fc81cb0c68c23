"""Training drills: a YAML file for each, and the code that stages and judges them."""
