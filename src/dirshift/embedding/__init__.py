"""Clusters in embeddings, by blurring on a graph. docs/embeddings.md explains the method, whose steps are these.

1. `copies` finds the distinct rows, and `dimension` tells from them whether this method suits the data.
2. `nodes` `links` some or all of them, in the `coordinates` of their principal components.
3. `peaks` blurs the nodes along the links, and finds the peaks of the result.
4. `contact` merges basins that share many links, and `blobs` those that noise explains. `topics` puts them in order.
5. `voting` gives any row its cluster, or the background.

`fit` runs them in order. A stored model needs only `predictor`, and what that imports.
"""
