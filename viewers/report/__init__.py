"""The accepted calls and their evidence as one HTML file."""
