"""The record of one run, as it passes from the job that fits to the one that scores and the one that gathers."""

import pickle
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from dirshift._base.checks import Array
from dirshift.study import Fit

from .plugins import describe_failure

# What the tables give as the bandwidth of a method that takes none.
NO_BANDWIDTH = "auto"
# Python hides these by default, as they are meant for a package's developers.
HIDDEN_WARNINGS = (DeprecationWarning, PendingDeprecationWarning, ImportWarning, ResourceWarning)


@dataclass
class Run:
    """One method, at one bandwidth, on one sample."""

    repetition: int
    bandwidth: str
    fingerprint: float  # of the sample
    fit: Fit | None = None  # until it is scored
    summary: dict[str, Any] = field(default_factory=dict)  # empty if the fit failed
    modes: dict[str, Array] = field(default_factory=dict)
    arrays: dict[str, Array] = field(default_factory=dict)  # of the first repetition only
    scores: dict[str, float | None] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)

    @property
    def has_fit(self) -> bool:
        return bool(self.summary)

    @contextmanager
    def recording(self, prefix: str = "") -> Iterator[None]:
        """Keep the warnings of a block of code, and the exception that ends it."""
        with recorded_warnings(self.warnings):
            try:
                yield
            except (Exception, SystemExit) as error:
                self.errors.append(prefix + describe_failure(error))


@contextmanager
def recorded_warnings(texts: list[str]) -> Iterator[None]:
    """Add the text of each new warning to a list."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        yield
    for warning in caught:
        text = " ".join(str(warning.message).split())
        if text not in texts and not issubclass(warning.category, HIDDEN_WARNINGS):
            texts.append(text)


def fingerprint(X: Array) -> float:
    """Return a number that tells samples apart. Unlike a hash, it survives another processor's rounding."""
    return float(np.linspace(1, 2, len(X)) @ X.sum(axis=1))


def save(value: Any, path: Path) -> None:
    path.write_bytes(pickle.dumps(value))


def load(path: Path) -> Any:
    return pickle.loads(path.read_bytes())
