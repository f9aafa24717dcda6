"""Stage 3: from the many shapes in which networks are kept to one table of events."""
