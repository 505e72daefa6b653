"""What every clustering method returns. Estimators, tables, JSON, figures and the web page only present it.

A method fills a `Result` with its labels and with the columns that it has. `io.results` turns those into tables.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum, Flag, auto
from typing import Any, NamedTuple, Protocol, TypeVar

import numpy as np

from ._base.checks import Array, as_count
from ._base.errors import InputError, Option
from ._base.labels import ranking, relabel
from .kde.estimate import Estimate
from .spaces import Lengths, Space
from .topology import MergeTree

Description = TypeVar("Description", "Modes", "AdaptiveModes")

# For the caveats of the terminal and the page.
# Below this sample size, a background above this share may be a cluster that the test had no power to detect.
FEW_ROWS = 100
MUCH_BACKGROUND = 1 / 3
MAX_NAMED_CLUSTERS = 8


class Output(Flag):
    """Where a column appears. The terminal and the web page have room for only some."""

    NONE = 0
    FILE = auto()
    JSON = auto()
    TERMINAL = auto()
    PAGE = auto()
    FIGURE = auto()
    DATA = FILE | JSON
    TABLES = DATA | TERMINAL | PAGE


class Unit(Enum):
    """How a column is written. In a product, the three kinds of length have a value for each factor."""

    NUMBER = auto()
    ANGLE = auto()  # radians, written in degrees
    DISTANCE = auto()  # the same, and in km on a body
    BANDWIDTH = auto()  # a distance that data outputs also give as the paper's h
    ROWS = auto()  # indices of rows, written as their numbers in the input file


class Column(NamedTuple):
    """A value for each cluster. If the values are slow to compute, `source` is a function that caches them."""

    source: Array | list[Array] | Callable[[], Array]
    outputs: Output = Output.TABLES
    unit: Unit = Unit.NUMBER


class Method(NamedTuple):
    """The name and description of a method that has no one bandwidth, for outputs to report."""

    name: str
    description: str


class Predictor(Protocol):
    """All that a stored model needs to label new points. It depends on no code that fits."""

    def predict(self, X: Array) -> Array:
        """Return the label of each row of X, which is in the caller's coordinates."""


@dataclass(frozen=True)
class Result:
    """Clusters, heaviest first, in the caller's coordinates. A method sets only the fields that it has."""

    space: Space
    labels: Array  # of the caller's rows; -1 for a row in no cluster
    centres: Array
    columns: dict[str, Column] = field(default_factory=dict)
    hierarchy: MergeTree | None = None  # of the clusters, which then have the column "share"
    predictor: Predictor | None = None

    # Of each row, if the method separates clusters from a background:
    basins: Array | None = None  # the label, with the background given to the clusters
    probabilities: Array | None = None
    has_background: bool = False  # whether the background is labelled -1

    # How the clusters were found:
    method: Method | None = None
    estimate: Estimate | None = None  # the density, if all clusters come from one
    steps: int = 0  # of blurring, or of a published procedure
    bic: float | None = None  # of a mixture
    log_density: Callable[[Array], Array] | None = None  # of a mixture
    scale: Array | None = None  # lengths in the factors of a product that count as equal
    rounding: Lengths | None = None  # the step that each factor was taken to be rounded to, or 0
    repeats: int = 1  # the number of times that a rounded table was taken to be repeated
    places: tuple[int, int] | None = None  # the numbers of rows with some weight, and of their distinct points

    # How to show them:
    is_embedding: bool = False  # if so, single coordinates mean nothing
    resolution: float = 1.0  # the smallest bandwidth, which sets the number of decimals
    first_covariances: Callable[[int], Array] | None = None  # of a given number of modes, without the cost of all

    def __getitem__(self, name: str) -> Any:
        """Return the values of a column."""
        source = self.columns[name].source
        return source() if callable(source) else source

    def shows(self, name: str, output: Output) -> bool:
        """Tell whether there is such a column, and it appears in this output."""
        return name in self.columns and output in self.columns[name].outputs

    @property
    def sizes(self) -> Array:
        """The number of rows in each cluster."""
        return np.bincount(self.labels[self.labels >= 0], minlength=len(self.centres))

    @property
    def background_size(self) -> int | None:
        """The number of rows labelled as background, or None if the method knows of no background."""
        return None if self.basins is None else int((self.labels < 0).sum())

    @property
    def drawn_covariances(self) -> Array | None:
        """The covariances of the modes, if figures show their confidence regions. An undetermined one's is 0."""
        return np.nan_to_num(self["covariance"]) if self.shows("covariance", Output.FIGURE) else None

    @property
    def undetermined_modes(self) -> list[int]:
        """The labels that have no confidence region, if the outputs show those."""
        if not self.shows("radius", Output.FILE) or self.is_embedding:
            return []
        return np.flatnonzero(np.isnan(self["radius"]).reshape(len(self.centres), -1).any(axis=1)).tolist()

    def describe(self, kind: type[Description]) -> Description:
        """Return the centres and the columns as one of the public named tuples, which the caller may edit."""
        _, *names = kind._fields
        arrays = [self.centres, *(self[name] for name in names)]
        return kind(*(array.copy() if array.flags.writeable else array for array in arrays))

    def predict(self, X: Array) -> Array:
        """Return the label of each row of X."""
        assert self.predictor is not None
        return self.predictor.predict(X)

    def cut(self, n_clusters: int) -> Array:
        """Return the rows' labels at the level of the hierarchy that has `n_clusters` clusters."""
        assert self.hierarchy is not None
        if as_count(n_clusters, "n_clusters") > len(self.centres):
            problem = f"cannot cut {len(self.centres)} clusters into {n_clusters}; fit again with "
            raise InputError(problem, Option("n_clusters", n_clusters))
        groups = self.hierarchy.groups(n_clusters)
        leaders = np.unique(groups, return_index=True)[1]  # ties go to the group with the heaviest cluster
        _, ranks = ranking(np.bincount(groups, self["share"]), -leaders.astype(float), self.centres[leaders])
        return relabel(self.labels, ranks[groups])


class Modes(NamedTuple):
    """What is known about each cluster's mode. In a product, points have the columns of X, in their units.

    Attributes
    ----------
    centre : ndarray of shape (k, q + 1)
        The mode, as a unit vector.
    share : ndarray of shape (k,)
        The cluster's share of the weight.
    density : ndarray of shape (k,)
        The estimate at the mode.
    prominence : ndarray of shape (k,)
        The density, less that at the highest saddle that leads to a higher mode.
    score : ndarray of shape (k,)
        The prominence over its standard error.
    p_value : ndarray of shape (k,)
        Adjusted for the number of modes. The highest mode is tested against even data.
    covariance : ndarray of shape (k, q + 1, q + 1)
        Of the mode's location, in its tangent space. NaN if the data does not determine the mode, and for the
        Epanechnikov kernel.
    radius : ndarray of shape (k,)
        The longest half-axis of the mode's 95% confidence ellipse, in radians. It is not alpha95, which is for the
        mean. In a product it has a column for each factor: the ellipse's half-width there.
    """

    centre: Array
    share: Array
    density: Array
    prominence: Array
    score: Array
    p_value: Array
    covariance: Array
    radius: Array


class AdaptiveModes(NamedTuple):
    """What is known about each adaptive cluster. Lengths are in radians.

    In a product, `radius`, `bandwidth` and `extent` have a column for each factor, in that factor's units.

    Blurring on a graph estimates no density and makes no test. It leaves `density`, `p_value`, `covariance` and
    `radius` as NaN. Its `centre` is the mean direction, and its `bandwidth` the median distance between neighbours.

    Attributes
    ----------
    centre : ndarray of shape (k, q + 1)
        A mode of the density of the basin's rows, at the cluster's bandwidth.
    share : ndarray of shape (k,)
        The cluster's share of the weight.
    density : ndarray of shape (k,)
        That density at the mode, times the basin's share of the weight.
    p_value : ndarray of shape (k,)
        The probability that noise makes an equally prominent peak, anywhere and at any scale. For the strongest or
        only cluster, that noise is even data.
    covariance : ndarray of shape (k, q + 1, q + 1)
        Of the mode's location, in its tangent space. NaN if the data does not determine the mode.
    radius : ndarray of shape (k,)
        The longest half-axis of the mode's 95% confidence ellipse. It is not alpha95, which is for the mean.
    bandwidth : ndarray of shape (k,)
        The cluster's own h.
    extent : ndarray of shape (k,)
        The distance from the centre that holds 90% of the cluster's weight.
    """

    centre: Array
    share: Array
    density: Array
    p_value: Array
    covariance: Array
    radius: Array
    bandwidth: Array
    extent: Array
