"""The theorems on the algorithm: ascent, linear convergence, the adaptive step and the radial gradient."""

from functools import partial
from itertools import combinations_with_replacement, product
from typing import Any, NamedTuple

import numpy as np

import dirshift
from dirshift import kernels, sphere, theory
from dirshift._base.checks import Array
from dirshift.kde.estimate import Estimate
from dirshift.kde.sample import prepare

from ..files import Files
from .common import Study
from .smoothing import expected

SMALL_SAMPLE = 2000
BANDWIDTH = 0.3
ASCENT_SAMPLE = 300
ASCENT_STARTS = 6
ASCENT_STEPS = 40
# A fall in density below this share is rounding, and so is a distance below the second.
DENSITY_ROUNDING = 1e-13
DISTANCE_ROUNDING = 1e-10


def _densities_along_paths(study: Study, X: Array, starts: Array, kernel: str) -> Array:
    """Return the estimate at each step (rows) of the path from each start (columns)."""
    h = BANDWIDTH / kernels.get(kernel).width(study.space)
    path = dirshift.mean_shift(X, starts, h, kernel=kernel, max_iter=ASCENT_STEPS, return_path=True).path
    assert path is not None
    return Estimate(prepare(X).sample, h, kernel).density(path.reshape(-1, study.q + 1)).reshape(path.shape[:2])


def _ascent(study: Study) -> None:
    # All kernels get the same samples and starts, so that only the kernel differs between their curves.
    cases = [(study.draw(ASCENT_SAMPLE), study.uniform(ASCENT_STARTS)) for _ in range(study.repetitions)]
    for kernel in kernels.names():
        runs = [_densities_along_paths(study, X, starts, kernel) for X, starts in cases]
        falls = [np.mean(np.diff(densities, axis=0) < -DENSITY_ROUNDING * densities[1:]) for densities in runs]
        study.claim(f"share of steps that descend: {kernel}", 0, falls)
        study.curves.setdefault("ascent", {})[kernel] = runs[0]


def derivative_bound(study: Study) -> float:
    """Return the paper's C_3: the largest partial derivative of f(x / |x|), up to the third order."""
    Y = study.grid(3000)
    step = 1e-3
    axes = np.eye(study.q + 1)
    largest = 0.0
    for order in (1, 2, 3):
        for chosen in combinations_with_replacement(axes, order):
            signs = np.array(list(product((1, -1), repeat=order)))
            values = [study.truth.density(sphere.unit(Y + step * offset)) for offset in signs @ np.array(chosen)]
            largest = max(largest, np.abs(signs.prod(axis=1) @ np.array(values)).max() / (2 * step) ** order)
    return largest


class Rates(NamedTuple):
    """The ratio of successive distances to a mode, on one path."""

    limit: float  # from the Hessian's weakest curvature
    linearised: float  # from all of its curvatures, at the step where the ratio is observed
    observed: float


def _principal_curvatures(density: Any, mode: Array) -> tuple[Array, Array]:
    """Return the eigenvalues of minus the Hessian in the tangent space, smallest first, and their axes as rows."""
    basis = sphere.tangent_basis(mode[None])[0]
    curvatures, axes = np.linalg.eigh(-basis @ density.hessian(mode[None])[0] @ basis.T)
    return curvatures, axes.T @ basis


def _rates(density: Any, mode: Array, step_size: float, path: Array) -> Rates:
    """Observe the ratio late on, but well above rounding, and predict it from the Hessian."""
    distances = sphere.distance(path, mode)
    last = np.flatnonzero(distances > DISTANCE_ROUNDING)[-1]
    # Near the mode, a step multiplies the offset along each axis by that axis's own factor.
    curvatures, axes = _principal_curvatures(density, mode)
    factors = 1 - step_size * curvatures
    offsets = axes @ sphere.log_map(mode, path[0]) * factors ** (last - 1)
    linearised = np.linalg.norm(factors * offsets) / np.linalg.norm(offsets)
    return Rates(factors[0], float(linearised), distances[last] / distances[last - 1])


def _linear_convergence(study: Study) -> None:
    q = study.q
    modes = study.truth.modes()
    bound = derivative_bound(study)
    # The radius, step size and rate that Theorem 12 guarantees.
    curvature = min(_principal_curvatures(study.truth, mode)[0].min() for mode in modes)
    radius = 2 * np.sin(3 * curvature / (4 * (q + 1) ** 1.5 * bound))
    step = min(2 / curvature, np.tanh(radius) / ((q + 1) * bound * radius))
    guaranteed = np.sqrt(1 - step * curvature / 2)
    ascend = partial(theory.gradient_ascent, step_size=step, steps=300)
    rates: dict[str, list[Rates]] = {}
    for _ in range(study.repetitions):
        X = study.draw(SMALL_SAMPLE)
        estimate = study.estimate(X, BANDWIDTH)
        heading = sphere.unit(sphere.tangent_projection(modes[:1], study.uniform(1)))
        shift: Any = {"bandwidth": estimate.h, "kernel": study.kernel, "tol": 1e-14}
        peak = dirshift.mean_shift(X, modes[:1], **shift).points[0]
        start = sphere.exp_map(modes[0], radius * heading)
        near = sphere.exp_map(peak, radius * sphere.unit(sphere.tangent_projection(peak, heading)))
        runs = {
            "gradient ascent on f": (study.truth, modes[0], step, ascend(study.truth, start)),
            "gradient ascent on the estimate": (estimate, peak, step, ascend(estimate, near)),
            "mean shift": (
                estimate,
                peak,
                theory.adaptive_step_size(estimate, peak[None])[0],
                dirshift.mean_shift(X, near, return_path=True, **shift).path,
            ),
        }
        for name, (density, mode, size, paths) in runs.items():
            path = np.asarray(paths)[:, 0]
            found = _rates(density, mode, size, path)
            rates.setdefault(name, []).append(found)
            study.curves.setdefault("convergence", {})[name] = {"y": sphere.distance(path, mode), "rate": found.limit}
    study.curves["bound"] = {"start": radius, "rate": guaranteed}
    for name, repetitions in rates.items():
        predicted, linearised, observed = np.transpose(repetitions)
        # Each sample has a prediction of its own, so the interval comes from the paired differences.
        paired = predicted.mean() + (observed - predicted)
        study.claim(f"rate of {name} (from the Hessian)", predicted.mean(), paired, refined=linearised.mean())
        if name != "mean shift":
            study.claim(f"rate of {name} (upper bound)", guaranteed, observed)


def _same_update(study: Study) -> None:
    gaps = []
    for _ in range(study.repetitions):
        estimate = study.estimate(study.draw(SMALL_SAMPLE), BANDWIDTH, "exact")
        Y = study.draw(200)
        ascended = theory.gradient_ascent(estimate, Y, theory.adaptive_step_size(estimate, Y), 1)[1]
        gaps.append(sphere.distance(ascended, estimate.engine.shift(Y, precise=True)[0]).max())
    study.claim("distance between the mean shift and gradient ascent updates", 0, gaps)


def _radial_gradient(study: Study, scale: float) -> None:
    constant = theory.radial_constant(study.kernel, study.q)
    Y = study.uniform(100)
    limit = Y * study.truth.density(Y)[:, None]
    hs = scale * study.sizes ** (-1 / (study.q + 4))

    def ratio(scaled: Array) -> float:
        """Return the least-squares multiple of x f(x)."""
        return (scaled * limit).sum() / (limit**2).sum()

    ratios, errors = np.empty((2, study.repetitions, len(study.sizes)))
    for repetition, index in np.ndindex(ratios.shape):
        estimate = study.estimate(study.draw(study.sizes[index]), hs[index])
        scaled = estimate.h**2 * estimate.total_gradient(Y)
        ratios[repetition, index] = ratio(scaled)
        errors[repetition, index] = np.linalg.norm(scaled - constant * limit) / np.linalg.norm(constant * limit)
    (mean_gradient,) = expected(study, Y, hs[-1], ["total_gradient"])
    refined = ratio((hs[-1] / study.width) ** 2 * mean_gradient)
    study.claim("h^2 times the total gradient, over x f(x)", constant, ratios[:, -1], refined=refined)
    study.curves["radial"] = {"x": study.sizes, "y": errors.mean(axis=0)}


def run(settings: dict[str, Any], inputs: Files, outputs: Files) -> None:
    study = Study(settings, stream=4)
    _linear_convergence(study)
    _same_update(study)
    _radial_gradient(study, settings["scale"])
    _ascent(study)
    study.save(outputs.findings)
