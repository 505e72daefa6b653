"""Turns each public labelled set into directions. docs/choosing.md describes how."""

from pathlib import Path

import numpy as np

from dirshift import sphere
from dirshift._base.checks import Array
from dirshift.spaces import Product, Sphere
from dirshift.study import Sample
from dirshift.study.records import BACKGROUND

from ..labelled import METEORS, files_of_sets, path_of

MAX_ROWS = 10_000
SUBSAMPLE_SEED = 0
# A set of more columns is a table of features, with no geometry of its own.
MAX_GEOMETRIC_COLUMNS = 3
# A cap this small is almost flat, so the set keeps its shape.
CAP_DEGREES = 5
# The columns of the Global Meteor Network's summary, from 0.
SHOWER, SOLAR_LONGITUDE, ECLIPTIC_LONGITUDE, ECLIPTIC_LATITUDE = 3, 5, 11, 13


def load(name: str) -> Sample:
    first, *others = map(path_of, files_of_sets()[name])
    if name == METEORS:
        return _meteors(first)
    return _of_the_suite(first, others) if others else _extract(first)


def _of_the_suite(points_path: Path, label_paths: list[Path]) -> Sample:
    points = np.loadtxt(points_path)
    rows = np.sort(np.random.default_rng(SUBSAMPLE_SEED).permutation(len(points))[:MAX_ROWS])
    labels, *other_labels = (np.loadtxt(path, int)[rows] - 1 for path in label_paths)  # the suite's noise is 0
    centred = points[rows] - points[rows].mean(axis=0)
    X = _in_a_cap(centred) if points.shape[1] <= MAX_GEOMETRIC_COLUMNS else _standardised(centred)
    return Sample(X, labels, other_labels=tuple(other_labels))


def _in_a_cap(centred: Array) -> Array:
    """Scale all axes alike, and apply the exponential map at a pole."""
    tangents = centred * np.radians(CAP_DEGREES) / sphere.norm(centred).max()
    pole = np.eye(centred.shape[1] + 1)[-1]
    return sphere.exp_map(pole, np.pad(tangents, ((0, 0), (0, 1))))


def _standardised(centred: Array) -> Array:
    deviations = centred.std(axis=0)
    return sphere.unit(centred[:, deviations > 0] / deviations[deviations > 0])


def _meteors(path: Path) -> Sample:
    """Showers stand still in ecliptic coordinates that are centred on the Sun. A sporadic meteor has the shower -1."""
    columns = (SHOWER, SOLAR_LONGITUDE, ECLIPTIC_LONGITUDE, ECLIPTIC_LATITUDE)
    showers, suns, longitudes, latitudes = np.loadtxt(path, delimiter=";", usecols=columns, unpack=True)
    return Sample(sphere.from_lonlat((longitudes - suns) % 360, latitudes), showers.astype(int))


def _extract(path: Path) -> Sample:
    """The first two columns are a longitude and a latitude, or the two angles of a torus. The last is the label."""
    header, *rows = np.loadtxt(path, str, delimiter=",")
    cells = np.array(rows)
    first, second = cells[:, :2].astype(float).T
    labels = np.where(cells[:, -1] == "noise", BACKGROUND, np.unique(cells[:, -1], return_inverse=True)[1])
    if header[0] == "lon":
        return Sample(sphere.from_lonlat(first, second), labels)
    X = np.hstack([sphere.from_angles(first), sphere.from_angles(second)])
    return Sample(X, labels, product=Product(Sphere(1), Sphere(1)))
