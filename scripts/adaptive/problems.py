"""Problems with known truth. Each draws its own layout, so every seed is a different mixture."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from numpy.random import Generator

from dirshift import sphere
from dirshift._base.checks import Array
from dirshift.vmf import Mixture

from .shapes import Part, Patch, Problem, Shape, arc, blob, heavy_tailed, uniform, with_halo

# Minimum distance between two centres, as a multiple of the sum of their clusters' widths.
SEPARATION = 3.0


def scattered(widths: Sequence[float] | Array, region: Shape, rng: Generator, separation: float = SEPARATION) -> Array:
    """Return random centres in a region for clusters of these widths."""
    least_gaps = separation * np.add.outer(widths, widths)
    np.fill_diagonal(least_gaps, 0)
    centres = region.sample(len(widths), rng)[0]
    while (too_close := (sphere.distance(centres[:, None], centres) < least_gaps).any(axis=1)).any():
        centres[too_close] = region.sample(too_close.sum(), rng)[0]
    return centres


def mixture(
    rng: Generator,
    q: int,
    widths: Sequence[float] | Array,
    sizes: Sequence[int] | Array | int,
    background: int = 0,
    shape: Callable[[Array, float], Shape] = blob,
    separation: float = SEPARATION,
) -> Problem:
    """Return round clusters anywhere on the sphere, on a uniform background of the given size."""
    centres = scattered(widths, uniform(q), rng, separation)
    sizes = np.broadcast_to(sizes, len(widths))
    clusters = [Part(shape(centre, width), size) for centre, width, size in zip(centres, widths, sizes, strict=True)]
    return Problem(clusters, Part(uniform(q), background) if background else None)


def many_clusters(rng: Generator) -> Problem:
    return mixture(rng, 2, np.geomspace(0.003, 0.03, 60), rng.integers(40, 300, 60), background=3000)


def in_a_patch(rng: Generator) -> Problem:
    """A field of the sky, with edges."""
    field = Patch(uniform(2).sample(1, rng)[0][0], 0.1)
    widths = [0.0005, 0.002, 0.003, 0.005]
    centres = scattered(widths, field._replace(radius=0.08), rng)
    return Problem([Part(blob(*place), 400) for place in zip(centres, widths, strict=True)], Part(field, 1200))


def arcs(rng: Generator, background: int = 0) -> Problem:
    """Two arcs, one within the other, with a blob at their centre and one far away."""
    pole = uniform(2).sample(1, rng)[0][0]
    clusters = [
        Part(arc(pole, 0.5, 4.0, 0.02), 800),
        Part(arc(pole, 1.0, 3.0, 0.03), 1200),
        Part(blob(pole, 0.04), 300),
        Part(blob(-pole, 0.15), 500),
    ]
    return Problem(clusters, Part(uniform(2), background) if background else None)


def pairs_beside_a_cloud(rng: Generator, background: int = 0) -> Problem:
    """Two pairs of tight clusters, each six widths apart, at the edge of a broad one."""
    cloud = uniform(2).sample(1, rng)[0]
    clusters = [Part(blob(cloud[0], 0.2), 1500)]
    for width, distance in ((0.002, 0.7), (0.01, 1.0)):
        first = sphere.scatter_around(cloud, np.array([distance]), rng)
        second = sphere.scatter_around(first, np.array([6 * width]), rng)
        clusters += [Part(blob(first[0], width), 250), Part(blob(second[0], width), 200)]
    return Problem(clusters, Part(uniform(2), background) if background else None)


def within_a_cloud(rng: Generator) -> Problem:
    """Two tight clusters on the slopes of a broad one."""
    cloud = uniform(2).sample(1, rng)[0][0]
    heading = sphere.scatter_around(cloud[None], np.array([np.pi / 2]), rng)[0]
    near, far = sphere.exp_map(cloud, np.outer([0.3, -0.4], heading))
    return Problem([Part(blob(cloud, 0.2), 1500), Part(blob(near, 0.005), 300), Part(blob(far, 0.015), 300)])


def in_a_strip(rng: Generator) -> Problem:
    """A background that is far from filling any cap."""
    strip = arc(uniform(2).sample(1, rng)[0][0], np.pi / 2, 2.0, 0.08)
    centres = strip.means[np.linspace(0, len(strip.means) - 1, 6)[1:-1].astype(int)]
    clusters = [Part(blob(*place), 300) for place in zip(centres, [0.002, 0.004, 0.007, 0.01], strict=True)]
    return Problem(clusters, Part(strip, 1200))


WIDTHS = [0.0002, 0.001, 0.005, 0.02, 0.08, 0.2]
MIDDLE_WIDTHS = [0.02, 0.04, 0.06, 0.09, 0.12]
CIRCLE_WIDTHS = [0.003, 0.02, 0.06, 0.15]
HIGH_SIZES = [600, 150, 400, 250, 600]

PROBLEMS: dict[str, Callable[[Generator], Problem]] = {
    "equal clusters": partial(mixture, q=2, widths=[0.1] * 6, sizes=300),
    "overlapping": partial(mixture, q=2, widths=[0.25] * 4, sizes=500, separation=2.25),
    "widths 1:1000": partial(mixture, q=2, widths=WIDTHS, sizes=400),
    "widths 1:1000, background": partial(mixture, q=2, widths=WIDTHS, sizes=400, background=800),
    "sizes 1:100": partial(mixture, q=2, widths=[0.05] * 6, sizes=[4000, 1500, 500, 200, 80, 40]),
    "sizes 1:100, background": partial(
        mixture, q=2, widths=[0.1, 0.1, 0.05, 0.03, 0.01, 0.01], sizes=[4000, 1500, 500, 200, 80, 40], background=1500
    ),
    "5% background": partial(mixture, q=2, widths=MIDDLE_WIDTHS, sizes=380, background=100),
    "broad clusters, background": partial(mixture, q=2, widths=[0.15, 0.2, 0.2], sizes=600, background=600),
    "70% background": partial(mixture, q=2, widths=[0.005, 0.01, 0.015, 0.02, 0.03], sizes=300, background=3500),
    "faint clusters": partial(
        mixture, q=2, widths=[0.05, 0.08, 0.1, 0.12], sizes=[100, 200, 300, 400], background=4000
    ),
    "background in a patch": in_a_patch,
    "background in a strip": in_a_strip,
    "60 clusters, background": many_clusters,
    "arcs": arcs,
    "arcs, background": partial(arcs, background=500),
    "heavy tails": partial(mixture, q=2, widths=[0.005, 0.02, 0.04, 0.06], sizes=600, shape=heavy_tailed, separation=8),
    "haloes": partial(mixture, q=2, widths=[0.005, 0.01, 0.02, 0.03], sizes=600, shape=with_halo, separation=15),
    "heavy tails, background": partial(
        mixture, q=2, widths=[0.005, 0.01, 0.02, 0.04], sizes=600, background=800, shape=heavy_tailed, separation=8
    ),
    "pairs beside a cloud": pairs_beside_a_cloud,
    "pairs beside a cloud, background": partial(pairs_beside_a_cloud, background=400),
    "within a cloud": within_a_cloud,
    "100 points": partial(mixture, q=2, widths=[0.03, 0.08, 0.15], sizes=[25, 35, 40], separation=4),
    "200 points, background": partial(mixture, q=2, widths=[0.02, 0.05, 0.08], sizes=[45, 55, 60], background=40),
    "circle": partial(mixture, q=1, widths=CIRCLE_WIDTHS, sizes=[200, 300, 400, 500]),
    "circle, background": partial(mixture, q=1, widths=[0.002, 0.005, 0.01, 0.03], sizes=400, background=300),
    "circle, 100 points": partial(mixture, q=1, widths=[0.05, 0.15], sizes=[40, 60], separation=6),
    "q = 5": partial(mixture, q=5, widths=[0.005, 0.02, 0.06, 0.1, 0.18], sizes=HIGH_SIZES),
    "q = 5, background": partial(mixture, q=5, widths=MIDDLE_WIDTHS, sizes=HIGH_SIZES, background=600),
    "q = 12": partial(mixture, q=12, widths=[0.005, 0.02, 0.06, 0.1, 0.15], sizes=HIGH_SIZES, separation=4),
    "q = 12, background": partial(mixture, q=12, widths=MIDDLE_WIDTHS, sizes=HIGH_SIZES, background=600, separation=4),
    "q = 50": partial(mixture, q=50, widths=[0.002, 0.01, 0.03, 0.06, 0.09], sizes=HIGH_SIZES),
    "q = 50, background": partial(
        mixture, q=50, widths=[0.01, 0.02, 0.04, 0.06, 0.08], sizes=HIGH_SIZES, background=600
    ),
}


def on_a_broad_lobe(rng: Generator, q: int, distance: float) -> Problem:
    """A meteor shower among sporadics, which cover half of the sky unevenly."""
    apex = uniform(q).sample(1, rng)[0]
    shower = sphere.scatter_around(apex, np.array([distance]), rng)[0]
    return Problem([Part(blob(shower, 0.02), 400)], Part(blob(apex[0], 0.6), 2000))


def on_a_clumpy_field(rng: Generator) -> Problem:
    """Rich clusters among small groups, as of galaxies."""
    groups = Mixture(uniform(2).sample(400, rng)[0], np.geomspace(0.03, 0.1, 400) ** -2)
    rich = mixture(rng, 2, [0.04, 0.06, 0.08, 0.1] * 2, 250, shape=heavy_tailed)
    return rich._replace(background=Part(groups, 2000))


# Their background rows can be told apart only by rules that the other problems do not need.
UNEVEN_PROBLEMS: dict[str, Callable[[Generator], Problem]] = {
    "on a broad lobe": partial(on_a_broad_lobe, q=2, distance=1.8),
    "on a broad lobe, circle": partial(on_a_broad_lobe, q=1, distance=1.4),
    "on a clumpy field": on_a_clumpy_field,
}


def draw(rng: Generator, problem: str) -> tuple[Array, Array, Problem]:
    """The generator of the suite's study: a new mixture of this kind, and a sample of it."""
    distribution = (PROBLEMS | UNEVEN_PROBLEMS)[problem](rng)
    return *distribution.draw(rng), distribution
