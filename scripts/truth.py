"""Reading a source's file, and the true labels in it."""

import warnings
from typing import Any

import numpy as np

import dirshift
from dirshift._base.checks import Array
from dirshift.io.base.missing import is_missing
from dirshift.io.base.names import locate
from dirshift.study.records import BACKGROUND, BACKGROUND_NAMES, number_names

MIN_CLASSES_TO_WARN = 10
# The keys of a source that are not options of `dirshift.read`.
OWN_KEYS = ("file", "dataset", "body", "with", "truth", "background")


def _read(source: dict[str, Any]) -> Any:
    options = {key: value for key, value in source.items() if key not in OWN_KEYS}
    return dirshift.read(source["file"], with_=source.get("with", ()), **options)


def _without_truth(source: dict[str, Any]) -> dict[str, Any]:
    """A reader that takes every column of numbers for a vector must not take the true labels too."""
    try:
        catalogue = _read(source | {"normalize": True})
    except ValueError:
        return source  # the same reading, as the user asked for it, will say what is wrong
    name = _truth_column(catalogue, source).name
    coordinates = catalogue.convention.labels
    if name not in coordinates:
        return source
    if catalogue.convention.kind != "vector" or "vector" in source:
        raise ValueError(f"the column {name!r} is both the truth and a coordinate; name the coordinates' columns")
    return source | {"vector": [column for column in coordinates if column != name]}


def read_file(source: dict[str, Any]) -> Any:
    catalogue = _read(_without_truth(source) if "truth" in source else source)
    catalogue._refuse_constant_factors()
    return catalogue


def _truth_column(catalogue: Any, source: dict[str, Any]) -> Any:
    return catalogue.table.iloc[:, locate(list(catalogue.table.columns), source["truth"])]


def _spelling(label: Any) -> str:
    """Write a label so that 1, 1.0 and " 1" are equal, and all missing ones are blank."""
    text = str(label).strip()
    whole, point, fraction = text.partition(".")
    is_whole_number = point and whole.lstrip("-").isdecimal() and not fraction.strip("0")
    return "" if is_missing(text) else whole if is_whole_number else text


def true_labels(catalogue: Any, source: dict[str, Any]) -> Array:
    """Return a number for the label of each row that is used."""
    labels = np.array([_spelling(label) for label in _truth_column(catalogue, source)[catalogue.used]])
    given = source.get("background", list(BACKGROUND_NAMES))
    background = [_spelling(label) for label in (given if isinstance(given, list) else [given])]
    if "" not in background and (blank := np.count_nonzero(labels == "")):
        raise ValueError(
            f"{blank:,} of {len(labels):,} rows have no label in the column {source['truth']!r}. "
            "If they are background, add `background: ''` to the source; if not, leave them out with `where`"
        )
    numbers = number_names(labels, background)
    if "background" in source and given != [] and BACKGROUND not in numbers:
        warnings.warn(f"no row has the background's label, {given!r}", stacklevel=1)
    if len(set(numbers)) > len(numbers) / 2 > MIN_CLASSES_TO_WARN:
        warnings.warn(f"the column {source['truth']!r} has about as many labels as rows", stacklevel=1)
    return numbers
