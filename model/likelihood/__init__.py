"""Curves over allele frequency, and the evidence for artifacts."""
