"""Made-up data on products, with its true labels. Background has the label -1."""

import numpy as np

from dirshift import sphere, vmf
from dirshift.spaces import Line, Product, Sphere

PLACE_AND_TIME = Product(Sphere(2), Line())
PLACE_AND_MOTION = Product(Sphere(2), Line(2))
CYLINDER = Product(Sphere(1), Line())
TORUS = Product(Sphere(1), Sphere(1))
YEAR = 365


def anywhere(rng, q, n):
    return sphere.unit(rng.normal(size=(n, q + 1)))


def around(rng, centre, deviation, n):
    return vmf.sample(centre, deviation**-2, n, rng)


def labelled(clusters, background=None):
    labels = np.repeat(np.arange(len(clusters)), [len(rows) for rows in clusters])
    if background is None:
        return np.vstack(clusters), labels
    return np.vstack([*clusters, background]), np.append(labels, np.full(len(background), -1))


def steady(rng, n):
    return np.c_[anywhere(rng, 2, n), rng.uniform(0, YEAR, n)]


def bursts(rng, width, days, places=3, n=200, background=600):
    """Two bursts at each place, eight deviations apart."""
    clusters = [
        np.c_[around(rng, place, width, n), rng.normal(start + delay, days, n)]
        for place, start in zip(anywhere(rng, 2, places), rng.uniform(50, 200, places), strict=True)
        for delay in (0, 8 * days)
    ]
    return labelled(clusters, steady(rng, background))


def neighbours(rng, width, days, n=200):
    """Pairs of bursts at one time, eight deviations apart in place."""
    clusters = []
    for place, time in zip(anywhere(rng, 2, 3), rng.uniform(50, 300, 3), strict=True):
        for centre in place, sphere.exp_map(place, 8 * width * sphere.tangent_basis([place])[0, 0]):
            clusters.append(np.c_[around(rng, centre, width, n), rng.normal(time, days, n)])
    return labelled(clusters, steady(rng, 600))


def aftershocks(rng):
    """Sequences that decay by Omori's law, beside two sources that never rest."""
    places = anywhere(rng, 2, 6)
    clusters = [np.c_[around(rng, place, 0.002, 400), rng.uniform(0, YEAR, 400)] for place in places[:2]]
    for place, n in zip(places[2:], (600, 300, 100, 50), strict=True):
        delays = 0.3 * (100 ** rng.random(n) - 1)
        clusters.append(np.c_[around(rng, place, 0.01, n), rng.uniform(0, 300) + delays])
    return labelled(clusters, steady(rng, 1000))


def field_stars(rng, n):
    places = sphere.from_lonlat(rng.uniform(-0.3, 0.3, n), rng.uniform(-0.3, 0.3, n))
    return np.c_[places, 1.5 * rng.standard_t(3, (n, 2))]


def open_cluster(rng):
    members = np.c_[around(rng, [1, 0, 0], 0.0008, 300), rng.normal([0.5, 0.3], 0.1, (300, 2))]
    return labelled([members], field_stars(rng, 6000))


def winds(rng):
    regimes = [(0, 0.3, 5, 1), (0, 0.3, 14, 2), (150, 0.4, 9, 2)]
    return labelled(
        [np.c_[around(rng, sphere.from_angles(a)[0], w, 500), rng.normal(v, s, 500)] for a, w, v, s in regimes]
    )


def backbone(rng):
    regions = [(-63, -42, 0.15, 1000), (-110, 170, 0.35, 600), (60, 40, 0.2, 100)]
    clusters = [
        np.hstack([around(rng, angle, width, n) for angle in sphere.from_angles([phi, psi])])
        for phi, psi, width, n in regions
    ]
    return labelled(clusters, np.c_[anywhere(rng, 1, 150), anywhere(rng, 1, 150)])


PROBLEMS = {
    "round bursts": (PLACE_AND_TIME, lambda rng: bursts(rng, 0.03, 5)),
    "brief, wide bursts": (PLACE_AND_TIME, lambda rng: bursts(rng, 0.1, 0.02)),
    "long, narrow bursts": (PLACE_AND_TIME, lambda rng: bursts(rng, 0.0002, 12)),
    "brief, wide neighbours": (PLACE_AND_TIME, lambda rng: neighbours(rng, 0.05, 0.02)),
    "long, narrow neighbours": (PLACE_AND_TIME, lambda rng: neighbours(rng, 0.0002, 20)),
    "aftershocks": (PLACE_AND_TIME, aftershocks),
    "open cluster": (PLACE_AND_MOTION, open_cluster),
    "winds": (CYLINDER, winds),
    "backbone": (TORUS, backbone),
}
# These have no second cluster. Each takes a number of rows.
NULLS = {
    "even in place and time": (PLACE_AND_TIME, steady),
    "one burst": (PLACE_AND_TIME, lambda rng, n: np.c_[around(rng, [0, 0, 1], 0.1, n), rng.normal(size=n)]),
    "one steady source": (PLACE_AND_TIME, lambda rng, n: np.c_[around(rng, [0, 0, 1], 0.01, n), rng.random(n)]),
    "field stars": (PLACE_AND_MOTION, field_stars),
    "wind from all sides": (CYLINDER, lambda rng, n: np.c_[anywhere(rng, 1, n), rng.weibull(2, n)]),
    "rounded wind": (
        CYLINDER,
        lambda rng, n: np.c_[sphere.from_angles(rng.normal(0, 60, n).round(-1)), (10 * rng.weibull(2, n)).round()],
    ),
    "even torus": (TORUS, lambda rng, n: np.c_[anywhere(rng, 1, n), anywhere(rng, 1, n)]),
    "ring on the torus": (TORUS, lambda rng, n: np.c_[anywhere(rng, 1, n), around(rng, [1, 0], 0.2, n)]),
}
