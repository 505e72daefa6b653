"""Clusters at every scale at once. docs/adaptive-method.md specifies the method, whose steps are these modules.

0. `factor_scale` weighs the factors of a product. `observations` turns rows into independent draws.
1. `density` estimates the k-nearest-neighbour density.
2. `spanning_tree` and `cluster_tree` find its components and saddles.
3. `ball_test` and `window_test` compare `poisson` counts at each saddle, and `significance` allows for their number.
4. `selection` finds the saddles that part two clusters.
5. `background` finds the level of the background.
6. `membership` gives each cluster its members, with `overlap` at the borders. `assignment` then labels any point.

`fit` runs them in order, with the values in `tuning`. `partition` repeats 4 to 6 while a cluster is too small.
`description` adds each one's mode, from `centres`, and the order in which they merge, from `hierarchy`.
A stored model needs only `predictor`, and what that imports.
"""
