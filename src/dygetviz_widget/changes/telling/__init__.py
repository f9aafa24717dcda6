"""From tested changes to findings and their sentences. Nothing here alters a q."""
