"""Samples, their mixtures and the events, as one value."""
