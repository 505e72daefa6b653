"""The objects of the paper's theorems (sections 4 and 5)."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import kernels, sphere
from ._base.checks import Array, as_count, as_directions, as_numbers, refuse_rows
from .neighbours import nearest

__all__ = ["adaptive_step_size", "gradient_ascent", "hausdorff", "radial_constant"]

QUADRATURE_NODES = 400


def gradient_ascent(density: Any, starts: ArrayLike, step_size: ArrayLike, steps: int) -> Array:
    """Ascend by y <- Exp_y(step_size * grad f(y)), as in Theorem 12.

    Parameters
    ----------
    density : vmf.Mixture or fitted DirectionalKDE
        The function f.
    starts : array_like of shape (m, q + 1)
        Where the paths begin, as unit vectors.
    step_size : float or array_like of shape (m,)
        The paper's eta, for all starts or for each.
    steps : int
        How many steps to take.

    Returns
    -------
    ndarray of shape (steps + 1, m, q + 1)
        Every position, from the starts on.
    """
    Y = as_directions(starts, "starts")
    sizes = as_numbers(step_size, "step_size").reshape(-1, 1)
    if len(sizes) not in (1, len(Y)):
        raise ValueError(f"step_size must be one number or one for each of {len(Y)} starts")
    refuse_rows(sizes <= 0, "step_size", "is not positive")
    path = [Y]
    for _ in range(as_count(steps, "steps", least=0)):
        Y = sphere.exp_map(Y, sizes * density.gradient(Y))
        path.append(Y)
    return np.array(path)


def adaptive_step_size(kde: Any, Y: ArrayLike) -> Array:
    """Return the step size at which gradient ascent takes the mean shift step (section 5.2).

    It is theta / (sin(theta) |g|), where theta is the angle between y and the total gradient g.

    Parameters
    ----------
    kde : fitted DirectionalKDE
        The estimate that mean shift ascends.
    Y : array_like of shape (m, q + 1)
        The points that take the step, as unit vectors.

    Returns
    -------
    ndarray of shape (m,)
        The step size at each point.
    """
    Y = as_directions(Y, "Y")
    total_gradient = kde.total_gradient(Y)
    refuse_rows(~total_gradient.any(axis=1), "Y", "has no data within the kernel's support, so it takes no step")
    theta = sphere.distance(Y, sphere.unit(total_gradient))
    return 1 / (np.sinc(theta / np.pi) * sphere.norm(total_gradient))


def hausdorff(A: ArrayLike, B: ArrayLike) -> float:
    """Return the Hausdorff distance between two sets, in chord length as in Theorem 6.

    Parameters
    ----------
    A, B : array_like of shapes (m, q + 1) and (n, q + 1)
        The sets, as unit vectors.

    Examples
    --------
    >>> hausdorff([[1, 0]], [[1, 0], [-1, 0]])
    2.0
    """
    A = as_directions(A, "A")
    B = as_directions(B, "B", columns=A.shape[1])
    from_a = nearest(B, A, 1).distances
    from_b = nearest(A, B, 1).distances
    return float(max(from_a.max(), from_b.max()))


def radial_constant(kernel: str, q: int) -> float:
    """Return C_{L,q} of Lemma 10: the limit of h^2 times the radial gradient over the density.

    Parameters
    ----------
    kernel : str
        One of `dirshift.kernels.names()`.
    q : int
        The sphere's dimension.
    """
    q = as_count(q, "q")
    L = kernels.get(kernel)
    # With r = s^2 / 2, the weight r^(q/2 - 1) dr becomes s^(q - 1) ds, which is smooth at 0 and peaks near sqrt(q).
    end = L.support_radius if L.support < np.inf else L.support_radius + 2 * np.sqrt(q)
    nodes, weights = np.polynomial.legendre.leggauss(QUADRATURE_NODES)
    shares = (nodes + 1) / 2
    integral_of_value, integral_of_slope, _ = L((end * shares) ** 2 / 2) @ (weights * shares ** (q - 1))
    return float(-integral_of_slope / integral_of_value)
