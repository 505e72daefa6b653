import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.sparse import coo_array, csgraph
from scipy.spatial import ConvexHull

from dirshift import DirectionalKDE, DirectionalMeanShift, from_angles, sphere, vmf
from dirshift.sample import prepare
from dirshift.scan import scan
from tests import naive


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
def test_prominence_against_flooding(q, h, kernel):
    X = vmf.sample(np.eye(q + 1)[0], 0.7, 400, 0)
    modes = DirectionalMeanShift(h, kernel).fit(X).describe_modes()
    assert len(modes.centre) > 5
    assert_allclose(modes.prominence, flooded_prominences(DirectionalKDE(h, kernel).fit(X), modes.centre, q), atol=2e-3)


def test_standard_errors_against_the_bootstrap():
    X = vmf.Mixture(from_angles([0, 80]), 12, [3, 2]).sample(2000, 0)[0]
    modes = DirectionalMeanShift(0.25).fit(X).describe_modes()
    rng = np.random.default_rng(0)
    again = [DirectionalMeanShift(0.25).fit(X, sample_weight=rng.poisson(1, 2000)).describe_modes() for _ in range(120)]
    assert_allclose(modes.prominence[1] / modes.score[1], np.std([m.prominence[1] for m in again]), rtol=0.2)
    assert_allclose(modes.radius[0], 1.96 * np.std([m.centre[0, 1] for m in again]), rtol=0.3)


@pytest.mark.parametrize("axial", [False, True])
def test_failing_clusters_join_their_neighbours(axial):
    X, truth = vmf.Mixture([[1, 0, 0], [0, 1, 0]], 40, [3, 2]).sample(1000, 0)
    assert len(DirectionalMeanShift(0.04, axial=axial).fit(X).cluster_centers_) > 10
    model = DirectionalMeanShift(0.04, significance=0.05, axial=axial).fit(X)
    assert_array_equal(model.labels_, truth)
    assert_array_equal(model.predict(X), truth)
    assert (model.describe_modes().p_value <= 0.05).all()


@pytest.mark.parametrize("kernel", naive.KERNELS)
def test_every_kernel_keeps_real_clusters(kernel):
    X = vmf.Mixture(np.eye(3), 30).sample(600, 0)[0]
    assert len(DirectionalMeanShift(0.2, kernel, significance=0.05).fit(X).cluster_centers_) == 3


@pytest.mark.parametrize("q", [1, 2])
def test_noise_is_seldom_significant(q):
    samples = (vmf.sample(np.eye(q + 1)[0], 0, 500, seed) for seed in range(40))
    assert sum(DirectionalMeanShift(0.2, significance=0.05).fit_predict(X).any() for X in samples) <= 4


def test_the_spurious_crater_mode_fails(craters):
    assert (DirectionalMeanShift().fit(craters).describe_modes().p_value < 0.05).tolist() == [True, True, False]


def test_level_is_checked():
    with pytest.raises(ValueError, match="significance"):
        DirectionalMeanShift(0.1, significance=5).fit(np.eye(3))


def test_scan_merges_the_closest_pair_first():
    result = scan(prepare(from_angles([0, 0, 0, 90, 90, 20])).sample, np.array([0.05, 0.3, 2]))
    assert [parents.tolist() for parents in result.parents] == [[0, 1, 0], [0, 0]]
    assert [rows.tolist() for rows in result.rows()] == [[0, 2, 1], [0, 2], [0]]
