"""The run folder and what is exported from it."""
