"""Files of boundaries: reading them in chunks, solving them and writing the results."""
