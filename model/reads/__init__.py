"""Alignments as arrays."""
