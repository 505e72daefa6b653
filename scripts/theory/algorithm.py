"""The theorems on the algorithm: ascent, linear convergence, the adaptive step and the radial gradient."""

from functools import partial
from itertools import combinations_with_replacement, product
from typing import Any

import numpy as np

import dirshift
from dirshift import kernels, sphere, theory
from dirshift._base.checks import Array
from dirshift.kde.estimate import Estimate
from dirshift.kde.sample import prepare

from ..files import Files
from .common import Study

SMALL_SAMPLE = 2000
BANDWIDTH = 0.3
# A fall in density below this share is rounding, and so is a distance below the second.
DENSITY_ROUNDING = 1e-13
DISTANCE_ROUNDING = 1e-10


def _ascent(study: Study) -> None:
    for kernel in kernels.names():
        h = BANDWIDTH / kernels.get(kernel).width(study.space)
        falls = []
        for _ in range(study.repetitions):
            X = study.draw(300)
            path = dirshift.mean_shift(X, study.uniform(6), h, kernel=kernel, max_iter=40, return_path=True).path
            assert path is not None
            heights = (
                Estimate(prepare(X).sample, h, kernel).density(path.reshape(-1, study.q + 1)).reshape(path.shape[:2])
            )
            falls.append(np.mean(np.diff(heights, axis=0) < -DENSITY_ROUNDING * heights[1:]))
        study.claim(f"share of steps that descend: {kernel}", 0, falls)
        study.curves.setdefault("ascent", {})[kernel] = heights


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


def _min_curvature(density: Any, mode: Array) -> float:
    basis = sphere.tangent_basis(mode[None])[0]
    return float(-np.linalg.eigvalsh(basis @ density.hessian(mode[None])[0] @ basis.T)[-1])


def _rate(distances: Array) -> float:
    """Return the ratio of successive distances, late on but well above rounding."""
    last = np.flatnonzero(distances > DISTANCE_ROUNDING)[-1]
    return float(distances[last] / distances[last - 1])


def _linear_convergence(study: Study) -> None:
    q = study.q
    modes = study.truth.modes()
    bound = derivative_bound(study)
    # The radius, step size and rate that Theorem 12 guarantees.
    curvature = min(_min_curvature(study.truth, mode) for mode in modes)
    radius = 2 * np.sin(3 * curvature / (4 * (q + 1) ** 1.5 * bound))
    step = min(2 / curvature, np.tanh(radius) / ((q + 1) * bound * radius))
    guaranteed = np.sqrt(1 - step * curvature / 2)
    ascend = partial(theory.gradient_ascent, step_size=step, steps=300)
    rates: dict[str, list[tuple[float, float]]] = {}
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
        for name, (density, mode, size, path) in runs.items():
            distances = sphere.distance(np.asarray(path)[:, 0], mode)
            predicted = 1 - size * _min_curvature(density, mode)
            rates.setdefault(name, []).append((predicted, _rate(distances)))
            study.curves.setdefault("convergence", {})[name] = {"y": distances, "rate": predicted}
    study.curves["bound"] = {"start": radius, "rate": guaranteed}
    for name, pairs in rates.items():
        predicted, observed = np.transpose(pairs)
        study.claim(f"rate of {name} (from the Hessian)", predicted.mean(), observed)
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
    ratios, errors = np.empty((2, study.repetitions, len(study.sizes)))
    for repetition, index in np.ndindex(ratios.shape):
        n = study.sizes[index]
        estimate = study.estimate(study.draw(n), scale * n ** (-1 / (study.q + 4)))
        scaled = estimate.h**2 * estimate.total_gradient(Y)
        ratios[repetition, index] = (scaled * limit).sum() / (limit**2).sum()
        errors[repetition, index] = np.linalg.norm(scaled - constant * limit) / np.linalg.norm(constant * limit)
    study.claim("h^2 times the total gradient, over x f(x)", constant, ratios[:, -1])
    study.curves["radial"] = {"x": study.sizes, "y": errors.mean(axis=0)}


def run(settings: dict[str, Any], inputs: Files, outputs: Files) -> None:
    study = Study(settings, stream=4)
    _linear_convergence(study)
    _same_update(study)
    _radial_gradient(study, settings["scale"])
    _ascent(study)
    study.save(outputs.findings)
