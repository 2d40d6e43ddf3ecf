"""Allelic imbalance and depth along the genome, from the heterozygous SNPs."""
