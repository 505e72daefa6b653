import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.sparse import coo_array, csgraph
from scipy.spatial import ConvexHull

from dirshift import DirectionalKDE, DirectionalMeanShift, from_angles, sphere, vmf
from dirshift.kde.estimate import Estimate
from dirshift.kde.sample import prepare
from dirshift.meanshift.clusters import basins
from dirshift.meanshift.merge_tree import merge_tree


def flooded_prominences(kde, centres, q):
    """Bisect for the lowest level at which each mode is cut off from all higher ones, on a fine mesh."""
    mesh = sphere.even_points(q, 40_000)
    faces, heights, tops = ConvexHull(mesh).simplices, kde.density(mesh), kde.density(centres)
    edges, nodes = (
        np.column_stack([faces.ravel(), np.roll(faces, 1, axis=1).ravel()]),
        (centres @ mesh.T).argmax(axis=1),
    )
    prominences = []
    for node, top in zip(nodes, tops, strict=True):
        low, high = 0, top
        for _ in range(14):
            dry = edges[heights[edges].min(axis=1) > (level := (low + high) / 2)]
            islands = csgraph.connected_components(coo_array((np.ones(len(dry)), dry.T), (len(mesh),) * 2), False)[1]
            low, high = (level, high) if islands[node] in islands[nodes[tops > top]] else (low, level)
        prominences.append(top - low)
    return prominences


@pytest.mark.parametrize(("q", "h", "kernel"), [(1, 0.08, "von_mises"), (2, 0.17, "von_mises"), (2, 0.4, "biweight")])
@pytest.mark.slow
def test_prominence_against_flooding(q, h, kernel):
    X = vmf.sample(np.eye(q + 1)[0], 0.7, 400, 0)
    modes = DirectionalMeanShift(h, kernel).fit(X).describe_modes()
    assert len(modes.centre) > 5
    assert_allclose(modes.prominence, flooded_prominences(DirectionalKDE(h, kernel).fit(X), modes.centre, q), atol=2e-3)


def test_a_mode_with_no_saddle_joins_the_nearest_higher_mode():
    # Two rows of ten modes, too far apart for any edge between neighbours. Their weights fall with the angle.
    degrees = np.concatenate([np.arange(0, 30, 3), np.arange(120, 150, 3)])
    estimate = Estimate(prepare(from_angles(degrees), np.arange(20, 0, -1)).sample, 0.01, "biweight")
    tree = merge_tree(estimate, basins(estimate))
    assert np.flatnonzero(tree.parents < 0).tolist() == [0]
    assert (tree.parents[10], tree.levels[10]) == (9, -np.inf)
