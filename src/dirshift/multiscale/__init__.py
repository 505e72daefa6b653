"""Clusters at every scale at once. docs/adaptive.md explains the method, whose steps are these modules.

1. `factor_scale` weighs the factors of a product. `observations` turns a sample into independent draws.
2. `scales` finds the peaks and passes for each k, with `density`, `graph_peaks` and `shortcuts`.
3. `peak_test` gives their p-values, which allow for their `surroundings`.
4. `cores` keeps disjoint significant peaks, and `selection` adds or drops some if the user asks.
5. `partition` gives each its basin, with `smooth_density`, `watershed` and `borders`.
6. `background`, `ground` and `trend` find the background's level. `assignment` then labels any point.
7. `centres` finds each cluster's bandwidth and mode, and `hierarchy` the order in which they merge.

`fit` runs them in order. A stored model needs only `predictor`, and what that imports.
"""
