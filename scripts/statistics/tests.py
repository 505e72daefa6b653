"""The size and the power of each test."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from dirshift import stats

from .. import markdown
from ..files import Files
from ..processes import map_in_processes
from .laws import STEP_DEGREES, Source

LEVEL = 0.05
RESAMPLES = 199
SIZES = (20, 100)
# Only so many rounded rows show their grid.
LARGE_SIZE = 1000

TEXT = """## Size

The percentage of {repetitions} samples that are rejected at the 5% level, when the null hypothesis holds. Its
standard error is {error:.1f}. Two samples have n rows each; a second one is described only where it differs. Rounding
is to {step} degrees. Resampling tests take {resamples} resamples.

{size}

## Power

The same for {power_repetitions} samples, when it does not hold.

{power}
"""


class Case(NamedTuple):
    test: str
    method: str
    source: Source
    second: Source | None = None
    modes: int = 1

    @property
    def sizes(self) -> tuple[int, ...]:
        return (*SIZES, LARGE_SIZE) if self.source.recording == "rounded" and self.source.q == 1 else SIZES

    def pvalue(self, n: int, rng: np.random.Generator) -> float:
        X, weights = self.source.draw(n, rng)
        options: dict[str, Any] = {"axial": self.source.axial, "random_state": rng}
        if self.test == "uniformity":
            return stats.uniformity_test(X, weights, method=self.method, **options).pvalue
        options["n_resamples"] = RESAMPLES
        if self.test == "modality":
            return stats.modality_test(X, self.modes, sample_weight=weights, **options).pvalue
        Y, y_weight = (self.second or self.source).draw(n, rng)
        return stats.two_sample_test(X, Y, method=self.method, x_weight=weights, y_weight=y_weight, **options).pvalue


def _variants(law: str, highest_q: int) -> list[Source]:
    plain = [Source(law, q) for q in (1, 2, highest_q)]
    return plain + [Source(law, 1, "rounded"), *(Source(law, 2, own) for own in ("rounded", "weighted", "axes"))]


NULLS = [
    *(Case("uniformity", "gine", source) for source in _variants("uniform", 20)),
    *(Case("uniformity", method, Source("uniform", q)) for method in ("rayleigh", "bingham") for q in (1, 2)),
    *(Case("uniformity", "watson_u2", Source("uniform", 1, own)) for own in ("as drawn", "rounded")),
    *(Case("two_sample", "energy", source) for source in _variants("broad vMF", 20)),
    *(Case("two_sample", "watson_u2", Source("broad vMF", 1, own)) for own in ("as drawn", "rounded")),
    Case("two_sample", "watson_u2", Source("narrow vMF", 1, "rounded"), Source("narrow vMF", 1)),
    *(Case("two_sample", "watson_f", Source("narrow vMF", q)) for q in (1, 2)),
    *(Case("modality", "1 mode", source) for source in _variants("narrow vMF", 4)),
    *(Case("modality", "1 mode", Source(law, q)) for law in ("broad vMF", "heavy tails", "flat top") for q in (1, 2)),
    *(Case("modality", "2 modes", Source("two apart", q), modes=2) for q in (1, 2)),
]
ALTERNATIVES = [
    *(
        Case("uniformity", method, Source(law, 2))
        for law in ("faint vMF", "two opposite", "three even")
        for method in ("gine", "rayleigh", "bingham")
    ),
    *(
        Case("two_sample", method, Source("narrow vMF", 1), Source(law, 1))
        for law in ("shifted vMF", "wider vMF")
        for method in ("energy", "watson_u2", "watson_f")
    ),
    *(Case("modality", "1 mode", Source("two close", q)) for q in (1, 2)),
    Case("modality", "2 modes", Source("three even", 2), modes=2),
]


def rejections(job: tuple[Case, int, list[int]]) -> dict[str, Any]:
    case, repetitions, seed = job
    second = "" if case.second is None else f"{case.second.law}, {case.second.recording}"
    row = {"test": case.test, "method": case.method, **case.source._asdict(), "second": second}
    for n in case.sizes:
        rng = np.random.default_rng([*seed, n])
        row[f"n = {n}"] = round(100 * np.mean([case.pvalue(n, rng) <= LEVEL for _ in range(repetitions)]), 1)
    return row


def run(settings: dict[str, Any], inputs: Files, outputs: Files) -> None:
    tables = {}
    for name, cases, count in (("size", NULLS, "repetitions"), ("power", ALTERNATIVES, "power_repetitions")):
        jobs = [(case, settings[count], [settings["seed"], number]) for number, case in enumerate(cases)]
        tables[name] = pd.DataFrame(map_in_processes(rejections, jobs))
    pd.concat(tables, names=["measure"]).reset_index("measure").to_csv(outputs.table, index=False)
    error = 100 * np.sqrt(LEVEL * (1 - LEVEL) / settings["repetitions"])
    texts = {name: markdown.table(table) for name, table in tables.items()}
    outputs.markdown.write_text(TEXT.format(error=error, step=STEP_DEGREES, resamples=RESAMPLES, **settings, **texts))
