"""Files and objects of embeddings."""
