"""A checklist as data: its cases, steps and macros."""
