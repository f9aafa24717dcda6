"""Stage 5: from typed columns to results."""
