"""Stage 2: from bytes or objects to raw tables, with the roles that their format declares."""
