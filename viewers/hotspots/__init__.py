"""The table of what became of each hotspot."""
