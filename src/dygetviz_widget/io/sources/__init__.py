"""Stage 1: from paths, archives and encodings to bytes or text, within the limits."""
