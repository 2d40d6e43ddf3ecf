"""Priors, event probabilities and estimates."""
