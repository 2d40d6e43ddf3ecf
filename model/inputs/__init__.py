"""Readers for the reference, regions and text files."""
