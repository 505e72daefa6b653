import numpy as np
import pytest
from numpy.testing import assert_allclose

import dirshift
from dirshift import paper, reference, vmf
from tests import naive

# Longitude, latitude, size and density of each converged mode.
MODES = {
    "craters": [
        (-37.6669, -13.8946, 1077, 0.224340),
        (96.8114, -30.7171, 470, 0.107296),
        (-170.2321, -31.5813, 106, 0.066557),
    ],
    "earthquakes": [
        (-155.9956, 56.8461, 404, 0.407525),
        (-68.3131, 17.7544, 327, 0.438289),
        (-118.0411, 41.1261, 259, 0.396565),
        (132.3102, 1.8062, 228, 0.204816),
        (176.2925, -19.7076, 210, 0.241736),
        (-70.6950, -23.9694, 139, 0.166460),
        (69.8678, 34.3960, 99, 0.073605),
    ],
}


@pytest.mark.parametrize("engine", ["exact", "auto"])
@pytest.mark.parametrize(("name", "h", "steps"), [("craters", 0.3377574659, 178), ("earthquakes", 0.2452455358, 82)])
def test_real_data(request, name, h, steps, engine):
    X, (lon, lat, sizes, densities) = request.getfixturevalue(name), np.transpose(MODES[name])
    result, model = paper.mean_shift(X, engine=engine), dirshift.DirectionalMeanShift(engine=engine).fit(X)
    assert (result.steps, round(result.bandwidth, 10)) == (steps, h)
    counts = np.bincount(result.labels)
    assert sorted(counts)[::-1] == list(sizes) == list(np.bincount(model.labels_))
    assert_allclose(dirshift.to_lonlat(result.modes[np.argsort(-counts)]), [lon, lat], atol=1e-3)
    assert_allclose(dirshift.to_lonlat(model.cluster_centers_), [lon, lat], atol=5.1e-5)
    assert_allclose(dirshift.DirectionalKDE().fit(X).density(model.cluster_centers_), densities, atol=5.1e-7)


def test_published_samples():
    X, labels = paper.sample_circle(60, np.random.RandomState(123))
    assert_allclose(X[0], [0.264124, 0.96448873], atol=1e-8)
    assert labels.sum() == 29
    assert_allclose(
        paper.sample_vmf([1, 0, 0], 5, 1000, np.random.RandomState(123))[0],
        [0.9264022, -0.35940122, -0.11229301],
        atol=1e-8,
    )
    mixture = vmf.Mixture(dirshift.from_lonlat([-120, 0, 150], [-45, 60, 0]), [8, 8, 5], [0.3, 0.3, 0.4])
    X, labels = paper.sample_mixture(mixture, 1000, np.random.RandomState(123))
    assert paper.confusion(labels, paper.mean_shift(X).labels).tolist() == [[278, 0, 9], [0, 323, 1], [20, 8, 361]]


@pytest.mark.parametrize(("engine", "tolerance"), [("exact", 1e-10), ("fast", 1e-6)])
def test_synchronous_path_equals_naive(engine, tolerance):
    X = Y = naive.blobs(2, 700)
    for positions in paper.mean_shift(X, 0.2, return_path=True, engine=engine).path:
        assert_allclose(positions, Y, atol=tolerance)
        Y = naive.step(X, Y, 0.2)


@pytest.mark.parametrize("tol", [1e-3, 1e-5, 1e-7, 1e-12])
def test_the_tolerance_is_the_papers_epsilon(tol):
    X = naive.blobs(2, 150)
    assert_allclose(paper.mean_shift(X, 0.2, tol=tol).points, reference.mean_shift(X, X, 0.2, tol), atol=1e-10)
    assert_allclose(paper.blurring(X, 0.2, tol=tol).points, reference.blurring_mean_shift(X, 0.2, tol), atol=1e-10)


@pytest.mark.parametrize("procedure", [paper.mean_shift, paper.blurring])
def test_a_looser_tolerance_stops_sooner(procedure):
    X = naive.blobs(2, 150)
    assert procedure(X, 0.2, tol=1e-3).steps < procedure(X, 0.2).steps == procedure(X, 0.2, tol=1e-7).steps


@pytest.mark.parametrize("procedure", [paper.mean_shift, paper.blurring])
@pytest.mark.parametrize("tol", [0, -1e-7, np.nan, "small", None])
def test_a_bad_tolerance_is_refused(procedure, tol):
    with pytest.raises(ValueError, match="tol"):
        procedure(np.eye(3), 0.2, tol=tol)


def test_a_point_joins_the_last_group_within_the_radius():
    assert paper.group(dirshift.from_angles([0, 5, 12, 6, -5]))[1].tolist() == [0, 0, 1, 1, 0]
