"""The accepted calls and their evidence as one HTML file."""

MOST_EXPLAINED = 1000
