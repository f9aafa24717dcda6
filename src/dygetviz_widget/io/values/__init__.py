"""How names, numbers, times and ids are spelled. Every stage reads cells with these."""
