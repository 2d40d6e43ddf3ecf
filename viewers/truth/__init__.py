"""A run against its truth set."""
