"""Alleles, and the lists that propose them."""
