"""The rank-combination of several callers."""
