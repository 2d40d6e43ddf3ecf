"""Alleles proposed by the reads themselves."""
