"""Clustering with no parameters, on data that others labelled."""
