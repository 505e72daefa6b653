"""The built-in generators. Each draws from a mixture of one family, on a uniform background.

They share the keys of `_draw` and of `mean_directions`. A parameter in the plural is one number, or one for each
component.
"""

from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from .. import sphere
from .._base.checks import Array, as_choice, as_count, as_directions, as_numbers, as_weights, refuse_rows
from ..spaces import Sphere
from .fisher_bingham import Component
from .population import Population
from .records import Sample

__all__ = ["kent", "small_circles", "vmf", "watson"]


def vmf(n: int, rng: Generator, kappas: ArrayLike, **layout: Any) -> Sample:
    """Von Mises-Fisher components: exp(kappa t), where t is the cosine of the angle from the mean."""
    means = _means(layout)
    kappas = _not_negative(kappas, means, "kappas")
    return _draw(n, rng, [Component(mean, linear=kappa) for mean, kappa in zip(means, kappas, strict=True)], layout)


def watson(n: int, rng: Generator, kappas: ArrayLike, **layout: Any) -> Sample:
    """Watson components, which are axial: exp(kappa t^2). A negative kappa gives a girdle."""
    means = _means(layout)
    kappas = _one_each(kappas, means, "kappas")
    components = [Component(mean, quadratic=kappa) for mean, kappa in zip(means, kappas, strict=True)]
    return _draw(n, rng, components, layout, axial=True)


def small_circles(n: int, rng: Generator, kappas: ArrayLike, radii: ArrayLike, **layout: Any) -> Sample:
    """Bingham and Mardia's (1978) components: exp(-kappa (t - cos radius)^2), with radii in degrees."""
    means = _means(layout)
    kappas = _not_negative(kappas, means, "kappas")
    cosines = np.cos(np.radians(_not_negative(radii, means, "radii")))
    components = [
        Component(mean, linear=2 * kappa * cosine, quadratic=-kappa)
        for mean, kappa, cosine in zip(means, kappas, cosines, strict=True)
    ]
    return _draw(n, rng, components, layout)


def kent(
    n: int, rng: Generator, kappas: ArrayLike, betas: ArrayLike, azimuths: ArrayLike = 90, **layout: Any
) -> Sample:
    """Kent's (1982) oval components for q = 2: exp(kappa t + beta (u^2 - v^2)), with one mode if 2 beta < kappa.

    The major axis, along which u is measured, has an azimuth in degrees east of north.
    """
    means = _means(layout)
    if len(means[0]) != 3:
        raise ValueError(f"the Kent distribution is for q = 2, not q = {len(means[0]) - 1}")
    kappas = _not_negative(kappas, means, "kappas")
    betas = _not_negative(betas, means, "betas")
    major_axes = map(_heading, means, np.radians(_one_each(azimuths, means, "azimuths")))
    components = [
        Component(mean, linear=kappa, ovalness=beta, major_axis=major_axis)
        for mean, kappa, beta, major_axis in zip(means, kappas, betas, major_axes, strict=True)
    ]
    return _draw(n, rng, components, layout)


def _heading(mean: tuple[float, ...], azimuth: float) -> tuple[float, ...]:
    longitude = np.arctan2(mean[1], mean[0])
    east = np.array([-np.sin(longitude), np.cos(longitude), 0])
    return tuple(np.cos(azimuth) * np.cross(mean, east) + np.sin(azimuth) * east)


def _along_the_equator(separation: float, clusters: int) -> Array:
    if np.ndim(separation):
        raise ValueError("separation must be one number; to sweep it, list its values under vary: source.separation")
    return sphere.from_angles(as_numbers(separation, "separation") * np.arange(as_count(clusters, "clusters")))


# The ways to write the means.
MEANS = ("means", "lonlat", "angles", "axes", "separation")
LAYOUT_KEYS = (*MEANS, "clusters", "q", "weights", "background")


def mean_directions(layout: dict[str, Any]) -> Array:
    """Return the means, padded with zeros to the dimension `q`.

    They are given as vectors (`means`), as `lonlat`, as `angles` on the circle, or as a number of coordinate `axes`.
    Or else they are `clusters` points on the equator (2 by default), each a `separation` in degrees from the last.
    """
    given = [key for key in MEANS if key in layout]
    if len(given) != 1:
        raise ValueError(f"a mixture needs exactly one of {', '.join(MEANS)}")
    if "clusters" in layout and "separation" not in layout:
        raise ValueError("the key 'clusters' goes with 'separation'")
    value = layout[given[0]]
    match given[0]:
        case "means":
            means = as_directions(value, "means", normalize=True)
        case "lonlat":
            if np.shape(value)[1:] != (2,):
                raise ValueError("lonlat must be a list of pairs, such as [[0, 0], [40, 10]]")
            means = sphere.from_lonlat(*np.transpose(value))
        case "angles":
            means = sphere.from_angles(np.atleast_1d(value))
        case "axes":
            means = np.eye(as_count(value, "axes"))
        case _:
            means = _along_the_equator(value, layout.get("clusters", 2))
    q = as_count(layout.get("q", 2 if "separation" in layout else max(means.shape[1] - 1, 1)), "q")
    if q < means.shape[1] - 1:
        raise ValueError(f"q = {q} is too low for means with {means.shape[1]} coordinates")
    return np.hstack([means, np.zeros((len(means), q + 1 - means.shape[1]))])


def _means(layout: dict[str, Any]) -> list[tuple[float, ...]]:
    for key in layout:
        as_choice(key, LAYOUT_KEYS, "key")
    return [tuple(mean) for mean in mean_directions(layout).tolist()]


def _one_each(values: ArrayLike, means: list[Any], name: str) -> Array:
    numbers = as_numbers(values, name)
    if numbers.shape not in ((), (1,), (len(means),)):
        raise ValueError(f"{name} must be one number or {len(means)}, not shape {numbers.shape}")
    return np.broadcast_to(numbers, len(means))


def _not_negative(values: ArrayLike, means: list[Any], name: str) -> Array:
    numbers = _one_each(values, means, name)
    refuse_rows(numbers < 0, name, "is negative")
    return numbers


def _draw(n: int, rng: Generator, components: list[Component], layout: dict[str, Any], axial: bool = False) -> Sample:
    """The components have relative `weights`, equal by default. A share `background` of all rows is uniform."""
    weights = as_weights(layout.get("weights"), len(components), "weights")
    background = layout.get("background", 0)
    if not isinstance(background, int | float) or not 0 <= background <= 1:
        raise ValueError(f"background must be a share from 0 to 1, not {background!r}")
    population = Population(
        tuple(components), tuple(weights / weights.sum()), background, Sphere(components[0].q, axial)
    )
    X, labels = population.sample(as_count(n, "n"), rng)
    return Sample(X, labels, population, axial)
