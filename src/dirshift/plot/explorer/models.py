"""From a fitted estimator to its page."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..._base.bodies import Body
from ..._base.checks import Array
from ...io import Catalogue
from ...io.base.table import TEXT
from ...io.convention import Convention
from ...io.conventions.quantity import Quantity
from ...kde.sample import weights_of
from ...spaces import Kind, Space
from ..views import Scene
from .caveats import caveats_of
from .page import Page, UserRows, make_page

# X is taken for the fitted rows if `predict` repeats the labels of at least this share of a subsample of this size.
CHECKED_ROWS = 100
MIN_AGREEMENT = 0.8


def explore(
    model: Any,
    X: ArrayLike,
    *,
    table: Any = None,
    sample_weight: ArrayLike | None = None,
    title: str = "",
    body: str | None = None,
) -> Page:
    """Return a page on which to explore a model's clusters. A notebook shows it, and its `save` writes one file.

    Parameters
    ----------
    model : AdaptiveMeanShift, DirectionalMeanShift or BlurringMeanShift
        A fitted estimator.
    X : Catalogue or array_like of shape (n, q + 1)
        The rows that it was fitted to. What `dirshift.read` returns also gives the page its view and its columns.
    table : DataFrame, or what makes one, optional
        Columns to show and to search in place of those, with a row for each of X: {"text": sentences}, for example.
    sample_weight : array_like of shape (n,), optional
        The weights of the fit, for the bars of a rose. By default, those of a catalogue.
    title : str
        Of the page, and of a picture that is saved from it.
    body : str, optional
        "earth", which has coastlines, "sky", "moon" or a planet; any other gives a bare sphere. By default, a file's
        longitudes and latitudes are on the Earth, and plain vectors on no body.

    Returns
    -------
    Page
        With the text of the file as `html`.
    """
    if not hasattr(model, "labels_") or not hasattr(model, "_fitted_result"):
        raise ValueError("model must be a fitted AdaptiveMeanShift, DirectionalMeanShift or BlurringMeanShift")
    result = model._fitted_result()
    space = result.space
    points = _fitted_rows(model, X, space)
    catalogue = X if isinstance(X, Catalogue) else None
    convention = catalogue.convention if catalogue else _plain_convention(space)
    named = Body.named(body or ("earth" if catalogue else ""), None)

    if not result.is_embedding:  # those are large, and may have any length
        points = space.as_points(points, has_any_length=model.normalize)
    weights = weights_of(X, sample_weight, len(points))
    scene = Scene(points, weights, space.unstretched, convention, named, title)
    caveats = caveats_of(result, getattr(model, "significance", None), getattr(model, "n_clusters", None))
    return make_page(scene, result, _rows(catalogue, table, scene), caveats)


def _fitted_rows(model: Any, X: ArrayLike, space: Space) -> Array:
    advice = "X must be the rows that the model was fitted to, in their order"
    try:
        points = model._checked(X, space)
    except ValueError as error:
        raise ValueError(f"{advice}: unit vectors, or what dirshift.read makes of a table. But {error}") from None
    if len(points) != len(model.labels_):
        raise ValueError(f"{advice}; it has {len(points):,} rows, not {len(model.labels_):,}")
    some = slice(None, None, len(points) // CHECKED_ROWS + 1)
    if hasattr(model, "predict") and (model.predict(points[some]) == model.labels_[some]).mean() < MIN_AGREEMENT:
        raise ValueError(f"{advice}; these lie in other clusters")
    return points


def _plain_convention(space: Space) -> Convention:
    """Return the convention of a file that would give this space."""
    spheres = [factor for factor in space.factors if factor.is_bounded]
    lines = space.factors[len(spheres) :]
    is_torus = len(spheres) > 1 and all(factor.kind is Kind.CIRCLE for factor in spheres)
    if any(factor.is_bounded for factor in lines) or not (len(spheres) == 1 or is_torus):
        raise ValueError(f"a page shows one sphere or some circles, followed by any lines, and not {space.description}")
    convention = Convention.plain(spheres[0].q)
    if is_torus:
        keys = tuple(f"angle_{number + 1}" for number in range(len(spheres)))
        angles = tuple(replace(convention, labels=(key,)) for key in keys)
        convention = Convention("torus", (360.0,) * len(keys), labels=keys, angles=angles, keys=keys)
    names = [
        tuple(f"column_{index}" for index in range(block.start, block.stop)) for block in space.blocks[len(spheres) :]
    ]
    return replace(convention, quantities=tuple(Quantity(own, own) for own in names))


def _rows(catalogue: Catalogue | None, table: Any, scene: Scene) -> UserRows:
    count = len(scene.X)
    numbers = np.flatnonzero(catalogue.used) if catalogue else np.arange(count)
    if table is None and catalogue:
        return UserRows.of(catalogue)
    if table is None:
        is_embedding = scene.space.factors[0].kind is Kind.HYPERSPHERE
        table = pd.DataFrame({} if is_embedding else scene.convention.coordinates(scene.X), range(count)).round(6)
    table = pd.DataFrame(table)
    if len(table) != count:
        raise ValueError(f"table must have a row for each of the {count:,} in X, not {len(table):,}")
    skipped = catalogue.skipped if catalogue else {}
    return UserRows(table.astype(object).where(table.notna(), "").map(str).astype(TEXT), numbers, skipped)
