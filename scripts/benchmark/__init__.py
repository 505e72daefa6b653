"""Clustering with no parameters, on data that others labelled and on real catalogues."""
