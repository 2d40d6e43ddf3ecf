"""Collects a panel of normals from finished runs."""
