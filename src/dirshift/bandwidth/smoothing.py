"""From a sample and the caller's settings to a density estimate."""

from collections.abc import Callable
from dataclasses import dataclass

from .. import kernels
from ..engines import check_engine
from ..kde.estimate import Estimate
from ..kde.sample import Sample
from ..spaces import Lengths
from . import resolve


@dataclass(frozen=True)
class Smoothing:
    """How to estimate the density. The fields are those of `DirectionalKDE`."""

    bandwidth: Lengths | str | Callable[..., float] = "rot"
    kernel: str = "von_mises"
    engine: str = "auto"


def estimate_density(sample: Sample, smoothing: Smoothing, for_mean_shift: bool = False) -> Estimate:
    """Choose the bandwidth if need be, and return the estimate."""
    # A selector can be slow, so mistakes in the other settings are caught first.
    kernels.get(smoothing.kernel).check(sample.space)
    check_engine(smoothing.engine, sample.space)
    sample, h = sample.stretched(resolve(smoothing.bandwidth, sample, smoothing.kernel))
    selector = smoothing.bandwidth if isinstance(smoothing.bandwidth, str) else None
    return Estimate(sample, h, smoothing.kernel, smoothing.engine, for_mean_shift=for_mean_shift, selector=selector)
