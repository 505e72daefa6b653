"""Clusters at every scale at once, with no bandwidth to choose. docs/adaptive.md explains the method."""
