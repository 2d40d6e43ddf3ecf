"""The views of the selected call."""
