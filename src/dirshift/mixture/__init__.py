"""Finite mixtures of von Mises-Fisher or Watson distributions. docs/mixtures.md gives the method.

1. `families` holds the two distributions, and `model` a mixture of either with an optional uniform component.
2. `em` raises the likelihood from one start, and `starts` proposes where a new component might lie.
3. `search` adds one component at a time, up to a given count or to the lowest BIC.

`fit` runs the search on a subsample, and then EM on all rows.
"""
