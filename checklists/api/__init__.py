"""Opening a desk, a watch, a grading or a check with no screen."""
