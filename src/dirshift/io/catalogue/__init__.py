"""The catalogue: the points that were read from a table. `reader.read` makes one."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..._base.checks import Array
from ..._base.errors import InputError
from ...spaces import Space
from ..base.reference_systems import OtherWorld
from ..convention import Convention


class _SelectedRows(np.ndarray):
    """Some of a catalogue's vectors, with their space, weights and convention. An array derived from them has none."""

    space: Space | None = None
    weights: Array | None = None
    convention: Convention | None = None

    def __array_wrap__(self, array: Array, context: Any = None, return_scalar: bool = False) -> Any:
        return array[()] if return_scalar else np.asarray(array)


@dataclass(frozen=True)
class Catalogue:
    """A file's directions. As an array, it is `vectors`.

    Attributes
    ----------
    vectors : ndarray of shape (n, q + 1)
        One for each row that was used. A torus has two columns for each angle. The columns of any linear factors
        follow, with dates as days since 1970.
    weights : ndarray of shape (n,), or None
        The relative weight of each vector. The estimators use these.
    table : pandas.DataFrame
        Every row. Cells are text, unless the format has types.
    used : ndarray of bool
        Which rows of `table` gave a vector.
    skipped : dict
        How many rows were left out, by reason.
    convention : Convention
        `convention.coordinates(X)` writes vectors as the file does.
    passed_over : dict or None
        How many lines or rows of the file are not rows of `table`, by what they are.
    axial : bool
        Whether opposite vectors mean the same, as the poles of planes do. The estimators use this too.
    space : Sphere or Product
        Where `vectors` lie. The estimators use this too.
    """

    vectors: Array
    weights: Array | None
    table: Any = field(repr=False)
    used: Array
    skipped: dict[str, int]
    convention: Convention
    features: Iterable[Any] | None = field(default=None, repr=False)
    passed_over: dict[str, int] | None = None
    geometry_columns: tuple[int, ...] = field(default=(), repr=False)  # of `table`, if the file has a geometry
    world: OtherWorld | None = field(default=None, repr=False)  # of that geometry, if it is not on the Earth

    @property
    def axial(self) -> bool:
        return self.convention.form.axial

    @property
    def space(self) -> Space:
        return self.convention.space(self.vectors)

    def _refuse_constant_factors(self) -> None:
        """Raise if a column of a product is the same in every row. Query points may be, but data may not."""
        convention = self.convention
        directions, *others = convention.split(self.vectors)
        columns = [(part.labels[0], directions[:, 2 * i : 2 * i + 2]) for i, part in enumerate(convention.angles)]
        for quantity, values in zip(convention.quantities, others, strict=True):
            columns += zip(quantity.labels, values.T, strict=False)
        for label, values in columns:
            if not np.ptp(values, axis=0).any():
                raise InputError(
                    f"column {label!r} is constant: it is the same in every row that is used. Leave it out"
                )

    def __getattribute__(self, name: str) -> Any:
        """Make `features` a list when it is first asked for. Decoding them all would slow down every read."""
        value = super().__getattribute__(name)
        if name == "features" and not isinstance(value, list | None):
            value = vars(self)[name] = list(value)
        return value

    def _each_feature(self) -> Iterable[Any] | None:
        """Return the GeoJSON feature of each row without keeping them all, or None if the file had none."""
        return vars(self)["features"]

    @property
    def shape(self) -> tuple[int, ...]:
        """That of `vectors`. With this and `__getitem__`, scikit-learn splits a catalogue rather than convert it."""
        return self.vectors.shape

    def __getitem__(self, key: Any) -> Any:
        rows = key[0] if isinstance(key, tuple) and len(key) == 2 and key[1] is ... else key
        selected = self.vectors[rows]
        if isinstance(rows, tuple) or selected.ndim != 2:
            return selected
        part = selected.view(_SelectedRows)
        part.space = self.space
        part.convention = self.convention
        part.weights = None if self.weights is None else self.weights[rows]
        return part

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self.vectors, dtype=dtype, copy=copy)
