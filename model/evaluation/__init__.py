"""Calls measured against a truth set, or against replicates."""
