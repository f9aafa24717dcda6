"""Stage 4: from a table of events to typed columns, with the evidence for each."""
