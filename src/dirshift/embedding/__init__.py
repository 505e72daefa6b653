"""Clusters in embeddings, by blurring on a graph. docs/embeddings-method.md specifies the method.

1. `copies` finds the distinct rows, and `dimension` tells from them whether this method suits the data.
2. `nodes` `links` some or all of them, in the `coordinates` of their principal components.
3. `peaks` blurs the nodes along the links, and finds the peaks of the result.
4. `contact` merges basins that share many links, and `blobs` those that noise explains. `topics` puts them in order.
5. `voting` gives any row its cluster, or the background.

`fit` runs them in order, with the values in `tuning`. A stored model needs only `predictor`, and what that imports.
"""
