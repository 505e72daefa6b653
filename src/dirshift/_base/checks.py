"""Checks on arguments, with messages that name the argument and the first bad row."""

import numbers
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]

# Admits float32 and vectors printed to four decimals; far too tight for degrees to pass.
UNIT_TOLERANCE = 2e-4
# Outside this range, double precision cannot resolve distances of 1e-6 h.
MIN_BANDWIDTH = 1e-9
MAX_BANDWIDTH = 1e6
# Maximum error of a length that was computed in half precision.
HALF_PRECISION_TOLERANCE = 2e-3


class _NotNumbers(ValueError, TypeError):
    """Bad input is a ValueError here, but scikit-learn expects a TypeError for cells that are not numbers."""


def refuse_rows(bad: Any, name: str, problem: str) -> None:
    """Raise for the first row that `bad` marks."""
    if bad.any():
        raise ValueError(f"{name}: row {int(np.argmax(bad))} {problem}")


def as_numbers(values: ArrayLike, name: str, keeps_precision: bool = False) -> Array:
    """Return finite float64 values, which may share memory with the caller's.

    With `keeps_precision`, half and single precision are not converted.
    """
    if hasattr(values, "toarray"):
        raise ValueError(f"{name} is sparse; pass a dense array, as from {name}.toarray()")
    try:
        array = np.asarray(values)
        if array.dtype.kind == "c":
            raise ValueError("Complex data not supported")
        if not (keeps_precision and array.dtype in (np.float16, np.float32)):
            array = array.astype(np.float64, copy=False)
    except (TypeError, ValueError) as error:
        raise _NotNumbers(f"{name} must be a rectangular array of real numbers: {error}") from None
    if np.ma.is_masked(values):
        array = np.where(np.ma.asarray(values).mask, np.nan, array)
    if not np.isfinite(array).all():
        finite = np.atleast_1d(np.isfinite(array))
        refuse_rows(~finite.reshape(len(finite), -1).all(axis=1), name, "holds NaN or infinity")
    return array


def _check_shape(array: Array, name: str, columns: int | None, model: str) -> None:
    # The wording of these messages is that which scikit-learn's checks look for.
    if array.shape[:1] == (0,):
        raise ValueError(f"{name} is empty (shape {array.shape})")
    if array.ndim != 2:
        raise ValueError(
            f"{name} must have shape (n, q + 1), not {array.shape}. Reshape your data: "
            "one direction is [[x, y, z]], and angles go through dirshift.from_angles"
        )
    if columns is not None and array.shape[1] != columns:
        raise ValueError(f"{name} has {array.shape[1]} features, but {model} is expecting {columns} features as input")
    if array.shape[1] < 2:
        raise ValueError(
            f"{name} has {array.shape[1]} feature(s) (shape={array.shape}) while a minimum of 2 is required. "
            "Angles go through dirshift.from_angles"
        )


def as_vectors(
    X: ArrayLike, name: str = "X", normalize: bool = False, columns: int | None = None, model: str = "the model"
) -> Array:
    """Return rows that have a direction, in their own precision and with no copy.

    Their length must be about 1, unless they are to be normalised. `model` names what expects that number of `columns`.
    """
    array = as_numbers(X, name, keeps_precision=True)
    _check_shape(array, name, columns, model)
    with np.errstate(over="ignore"):
        lengths = np.sqrt(np.einsum("ij,ij->i", array, array, dtype=np.float64))
    tolerance = HALF_PRECISION_TOLERANCE if array.dtype == np.float16 else UNIT_TOLERANCE
    refused = lengths == 0 if normalize else np.abs(lengths - 1) > tolerance
    if normalize:
        refused[refused] = ~array[refused].any(axis=1)  # the squares of a tiny row vanish too
    if refused.any():
        length = lengths[np.argmax(refused)]
        advice = "Use dirshift.from_lonlat for longitudes and latitudes, or normalize=True for vectors"
        advice += ". Columns that are no direction need a space="
        refuse_rows(refused, name, f"has length {length:.6g}, not 1. {advice}" if length else "is zero: no direction")
    return array


def unit_rows(vectors: Array, has_any_length: bool = True) -> Array:
    """Return a new C-ordered float64 array of exactly unit rows."""
    array = vectors.astype(np.float64, copy=False)
    if has_any_length and vectors.dtype == np.float64:
        array = array / np.abs(array).max(axis=1, keepdims=True)  # or their squares could overflow or vanish
    return np.divide(array, np.sqrt(np.einsum("ij,ij->i", array, array))[:, None], order="C")


def as_directions(X: ArrayLike, name: str = "X", normalize: bool = False, columns: int | None = None) -> Array:
    """Return the `unit_rows` of what passes `as_vectors`."""
    return unit_rows(as_vectors(X, name, normalize, columns), has_any_length=normalize)


def as_weights(weights: ArrayLike | None, n: int, name: str = "sample_weight") -> Array:
    """Return non-negative weights, scaled so that the largest is 1."""
    if weights is None:
        return np.ones(n)
    array = as_numbers(weights, name)
    if array.shape != (n,):
        raise ValueError(f"{name} must have shape ({n},), one weight a row, not {array.shape}")
    refuse_rows(array < 0, name, "is negative")
    if not array.any():
        raise ValueError(f"{name} is all zero; at least one weight must be positive")
    return array / array.max()


def as_positive(value: Any, name: str) -> float:
    """Return a finite number above zero."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not 0 < float(value) < np.inf:
        raise ValueError(f"{name} must be a positive, finite number, not {value!r}")
    return float(value)


def as_bandwidth(value: Any, name: str = "bandwidth") -> float:
    """Return a usable h."""
    if not MIN_BANDWIDTH <= as_positive(value, name) <= MAX_BANDWIDTH:
        raise ValueError(f"{name} must lie between {MIN_BANDWIDTH:g} and {MAX_BANDWIDTH:g}, not {value!r}")
    return float(value)


def as_share(value: Any, name: str) -> float:
    """Return a number strictly between 0 and 1."""
    if not isinstance(value, numbers.Real) or not 0 < float(value) < 1:
        raise ValueError(f"{name} must lie strictly between 0 and 1, not {value!r}")
    return float(value)


def as_count(value: Any, name: str, least: int = 1) -> int:
    """Return a whole number of at least `least`."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        raise ValueError(f"{name} must be a whole number of at least {least}, not {value!r}")
    return int(value)


def as_boolean(value: Any, name: str) -> bool:
    """Return True or False, and refuse all that is merely truthy."""
    if not isinstance(value, bool | np.bool_):
        raise ValueError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def as_choice(value: Any, choices: Iterable[str], name: str) -> str:
    """Return one of the known names."""
    known = list(choices)
    if not isinstance(value, str) or value not in known:
        raise ValueError(f"unknown {name} {value!r}; choose from {', '.join(known)}")
    return value


def as_generator(random_state: Any) -> np.random.Generator:
    """Return a generator for None, a seed, a Generator or a RandomState."""
    if isinstance(random_state, np.random.RandomState):
        random_state = random_state.randint(2**31)
    try:
        return np.random.default_rng(random_state)
    except (TypeError, ValueError):
        raise ValueError(f"random_state must be a seed of 0 or more, or a generator, not {random_state!r}") from None
