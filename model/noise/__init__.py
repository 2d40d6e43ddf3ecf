"""Error rates learned from the reads."""
