"""The review state and its views."""
