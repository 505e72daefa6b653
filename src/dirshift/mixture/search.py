"""The search for the best mixture, which grows from one component by the best of several starts."""

from dataclasses import dataclass

import numpy as np

from .._base.threads import serial_blas
from .em import Fit, Problem, Start, Stopping, run_from_start
from .starts import Starts

# The mixture grows until so many steps in a row fail to lower the BIC, or to add a component.
MAX_FAILURES = 3
BIC_TOLERANCE = 1e-6
# Starts are compared before they have fully converged.
ROUGH = Stopping(max_iter=150, tolerance=2e-5)


@dataclass(frozen=True)
class Search:
    """Each step tries two splits, and what these fields add."""

    problem: Problem
    has_background: bool = False
    tries_insertion: bool = False
    partitions: int = 0

    def by_bic(self, n: float, max_components: int, rng: np.random.Generator) -> Fit:
        """Return the fit with the lowest BIC for the sample size n."""
        starts = Starts(self.problem.sample, self.has_background)
        best = fit = self._best_from([starts.whole()])
        failures = 0
        while failures < MAX_FAILURES and (count := len(fit.model.means)) < max_components:
            partitions = [starts.partition(count + 1, rng) for _ in range(self.partitions)]
            fit = self._best_from(self._additions(starts, fit, failures) + partitions)
            failures += 1
            if fit.model.bic(fit.log_likelihood, n) < best.model.bic(best.log_likelihood, n) - BIC_TOLERANCE:
                best = fit
                failures = 0
        return best

    def with_count(self, wanted: int, rng: np.random.Generator) -> Fit:
        """Return the most likely fit with that many components, or with as many as the data supports."""
        starts = Starts(self.problem.sample, self.has_background)
        fits = [self._best_from([starts.whole()])]
        failures = 0
        while failures < MAX_FAILURES and (count := len(fits[-1].model.means)) < wanted:
            grown = self._fits_from(self._additions(starts, fits[-1], failures))
            fits.append(max([fits[-1], *grown], key=_count_then_likelihood))
            failures = 0 if len(fits[-1].model.means) > count else failures + 1
        if wanted > 1:
            fits += self._fits_from([starts.partition(wanted, rng) for _ in range(self.partitions)])
        return max(fits, key=_count_then_likelihood)

    def _additions(self, starts: Starts, fit: Fit, failures: int) -> list[Start]:
        """Split the widest heavy component, and a different second one after each failure."""
        model = fit.model
        count = len(model.means)
        order = np.argsort(-model.weights[:count] / np.sqrt(model.kappas + 1), kind="stable")
        components = sorted({int(order[0]), int(order[(1 + failures) % count])})
        splits = [starts.split(model, component) for component in components]
        return [*splits, starts.insertion(model)] if self.tries_insertion else splits

    def _fits_from(self, starts: list[Start]) -> list[Fit]:
        with serial_blas():
            return [run_from_start(self.problem, start, ROUGH) for start in starts]

    def _best_from(self, starts: list[Start]) -> Fit:
        return max(self._fits_from(starts), key=lambda fit: fit.log_likelihood)


def _count_then_likelihood(fit: Fit) -> tuple[int, float]:
    return len(fit.model.means), fit.log_likelihood
