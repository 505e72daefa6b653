"""The objects of the paper's theorems (sections 4 and 5)."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import kernels, sphere
from .checks import Array, as_count, as_directions, as_numbers, refuse_rows

__all__ = ["adaptive_step_size", "gradient_ascent", "hausdorff", "radial_constant"]


def gradient_ascent(density: Any, starts: ArrayLike, step_size: ArrayLike, steps: int) -> Array:
    """Climb by y <- Exp_y(step_size * grad f(y)).

    Parameters
    ----------
    density : vmf.Mixture or fitted DirectionalKDE
    starts : array_like of shape (m, q + 1)
    step_size : float or array_like of shape (m,)
    steps : int

    Returns
    -------
    ndarray of shape (steps + 1, m, q + 1)
        Every position, from the starts on.
    """
    path, sizes = [as_directions(starts, "starts")], as_numbers(step_size, "step_size").reshape(-1, 1)
    if len(sizes) not in (1, len(path[0])):
        raise ValueError(f"step_size must be one number or one for each of {len(path[0])} starts")
    refuse_rows(sizes <= 0, "step_size", "is not positive")
    for _ in range(as_count(steps, "steps", least=0)):
        path.append(sphere.exp_map(path[-1], sizes * density.gradient(path[-1])))
    return np.array(path)


def adaptive_step_size(kde: Any, Y: ArrayLike) -> Array:
    """Return the step size at which gradient ascent takes the mean shift step.

    It is theta / (sin(theta) |g|), where theta is the angle between y and the total gradient g.

    Parameters
    ----------
    kde : fitted DirectionalKDE
    Y : array_like of shape (m, q + 1)

    Returns
    -------
    ndarray of shape (m,)
    """
    Y = as_directions(Y, "Y")
    total = kde.total_gradient(Y)
    refuse_rows(~total.any(axis=1), "Y", "has no data in reach, so mean shift takes no step there")
    return 1 / (np.sinc(sphere.distance(Y, sphere.unit(total)) / np.pi) * sphere.norm(total))


def hausdorff(A: ArrayLike, B: ArrayLike) -> float:
    """Return the Hausdorff distance between two sets of unit rows, in chord length as in the paper.

    Examples
    --------
    >>> hausdorff([[1, 0]], [[1, 0], [-1, 0]])
    2.0
    """
    from scipy.spatial import KDTree

    A = as_directions(A, "A")
    B = as_directions(B, "B", columns=A.shape[1])
    return float(max(KDTree(A).query(B)[0].max(), KDTree(B).query(A)[0].max()))


def radial_constant(kernel: str, q: int) -> float:
    """Return C_{L,q}, the limit of h^2 times the radial gradient over the density.

    Parameters
    ----------
    kernel : str
    q : int
    """
    profile, (nodes, weights) = kernels.get(kernel), np.polynomial.legendre.leggauss(400)
    # With r = s^2 / 2, the weight r^(q/2 - 1) dr becomes s^(q - 1) ds, which is smooth at 0.
    end = profile.reach if profile.support < np.inf else profile.reach + 2 * np.sqrt(q)
    s = (nodes + 1) / 2
    values, slopes, _ = profile((end * s) ** 2 / 2) @ (weights * s ** (as_count(q, "q") - 1))
    return float(-slopes / values)
