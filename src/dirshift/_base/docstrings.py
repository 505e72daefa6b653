"""The parameters that several public functions share. Each is described once, and `help` shows it wherever it is."""

import inspect
import re
from collections.abc import Callable
from typing import Any, TypeVar

Documented = TypeVar("Documented", bound=Callable[..., Any])

OF_FITS = """
X : array_like of shape (n, q + 1)
    The data, as unit vectors.
y : None
    Ignored.
sample_weight : array_like of shape (n,), optional
    Relative weights of the rows. A row of weight 0 still gets a label.
bandwidth : float, sequence of float or str
    The paper's h, or a method of `select_bandwidth`, such as "rot" or "0.5*rot".
kernel : {"von_mises", "epanechnikov", "biweight", "softplus"} or a registered name
    The profile L.
engine : {"auto", "exact", "fast"}
    How to compute the kernel sums; see `DirectionalKDE`.
axial : bool
    Whether x and -x mean the same. Each pair of opposite modes is then reported once.
normalize : bool
    Whether to scale rows to unit length rather than refuse them.
space : Sphere, Line or Product of dirshift.spaces, optional
    Where the data lives. By default, the sphere that its columns imply. In a product, every point, given or
    returned, has the columns of the factors in order, and `bandwidth` has a number for each factor.
"""
OF_MODELS = """
X : array_like of shape (m, q + 1)
    Unit vectors at which to evaluate it.
mean : array_like of shape (q + 1,)
    The mean direction.
kappa : float
    The concentration; 0 is uniform.
n : int
    The number of points.
random_state : int or numpy.random.Generator, optional
    A seed or a generator, for draws that repeat.
"""
OF_THE_PAPER = """
X : array_like of shape (n, q + 1)
    The data, as unit vectors.
bandwidth : float or str
    The paper's h, or a method of `select_bandwidth`, such as "rot" or "0.5*rot".
kernel : str
    One of `dirshift.kernels.names()`.
max_iter : int
    The maximum number of steps.
truth : array_like of shape (n,)
    The component that each point was drawn from.
labels : array_like of shape (n,)
    The cluster that it was put in.
n : int
    The number of points.
rng : numpy.random.RandomState
    The stream to draw from. The paper's is seeded with 123.
"""

_HEADING = "Parameters\n----------\n"


def other_parameters(shared: str) -> Callable[[Documented], Documented]:
    """Make a decorator that takes from `shared` each parameter that a docstring does not describe itself."""

    def complete(function: Documented) -> Documented:
        if function.__doc__ is None:  # under python -OO
            return function
        summary, *sections = re.split(r"\n\n(?=\w+\n-+\n)", inspect.cleandoc(function.__doc__))
        entries = _by_name(shared)
        if sections and sections[0].startswith(_HEADING):
            entries |= _by_name(sections.pop(0).removeprefix(_HEADING))
        described = [entries[name] for name in inspect.signature(function).parameters if name != "self"]
        function.__doc__ = "\n\n".join([summary, _HEADING + "\n".join(described), *sections])
        return function

    return complete


def _by_name(entries: str) -> dict[str, str]:
    """Split a list of parameters at the lines that are not indented."""
    return {entry.split()[0]: entry for entry in re.split(r"\n(?=\S)", entries.strip())}
