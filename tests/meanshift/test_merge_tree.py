import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.sparse import coo_array, csgraph
from scipy.spatial import ConvexHull

from dirshift import DirectionalKDE, DirectionalMeanShift, sphere, vmf
from dirshift.meanshift.merge_tree import join_at_passes
from dirshift.meanshift.saddles import Passes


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


@given(st.integers(2, 12), st.integers(0, 999))
def test_levels_are_the_best_routes_to_a_higher_mode(count, seed):
    rng = np.random.default_rng(seed)
    heights = rng.uniform(1, 2, count)
    sides = rng.integers(count, size=(3 * count, 2))
    levels = rng.uniform(0, 1, len(sides))
    tree = join_at_passes(np.zeros((count, 2)), heights, Passes(sides, np.zeros((len(sides), 2)), levels))
    # Floyd and Warshall's algorithm, for the route whose lowest pass is highest.
    routes = np.full((count, count), -np.inf)
    np.maximum.at(routes, tuple(sides.T), levels)
    routes = np.maximum(routes, routes.T)
    for via in range(count):
        routes = np.maximum(routes, np.minimum(routes[:, [via]], routes[[via]]))
    assert_array_equal(tree.levels, np.where(heights > heights[:, None], routes, -np.inf).max(axis=1))

    is_kept = rng.random(count) < 0.3
    for mode, ancestor in enumerate(tree.cut(is_kept)):
        while not is_kept[mode] and tree.parents[mode] >= 0:
            mode = tree.parents[mode]
        assert ancestor == mode
