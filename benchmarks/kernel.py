"""The exact engine: its inner loop, and its cost against n and q."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from common import RELEASE, printed_number, random_mixture, seconds, table, unpack_release
from threadpoolctl import threadpool_limits

from dirshift.engines import make_engine
from dirshift.kernels import VON_MISES
from dirshift.spaces import Sphere
from scripts.configuration import ROOT

POINTS = 8000
MATRIX_ROWS = 2000
# Other work on the machine comes and goes, so all that is compared takes turns, and each keeps its best.
TURNS = 7
# Each column of a pair costs a difference and two fused multiplications. The power of two and the sum cost the rest.
OPERATIONS_PER_COLUMN = 5
OTHER_OPERATIONS = 14
# Prints the least time of a step. At h = 0.5 no pair is negligible, so none is pruned.
STEP = """
import sys, timeit, numpy as np
from dirshift.engines import make_engine
from dirshift.kernels import VON_MISES
X = np.load(sys.argv[1])
try:
    from dirshift.spaces import Sphere
    space = [Sphere(X.shape[1] - 1)]
except ImportError:  # the release has none
    space = []
engine = make_engine(*space, X, np.full(len(X), 1 / len(X)), VON_MISES, 0.5, "exact")
print(min(timeit.repeat(lambda: engine.shift(X), number=1, repeat=8)))
"""


def step_seconds(n, q, repeats=3):
    X = random_mixture(n, 3, 10 * q, q)
    return seconds(partial(make_engine(Sphere(q), X, np.full(n, 1 / n), VON_MISES, 0.3, "exact").shift, X), repeats)


def peak_operations(threads):
    """Return the operations a second of a large matrix product in single precision."""
    matrix = np.random.default_rng(0).random((MATRIX_ROWS, MATRIX_ROWS), np.float32)
    with threadpool_limits(threads):
        return 2 * MATRIX_ROWS**3 / min(seconds(lambda: matrix @ matrix, 1) for _ in range(2))


def pairs_per_second(checkout, file, threads):
    limits = dict.fromkeys(["DIRSHIFT_NUM_THREADS", "OPENBLAS_NUM_THREADS"], str(threads))
    return POINTS**2 / printed_number(checkout, STEP, file, **limits)


def inner_loop():
    rows = []
    peaks = np.zeros(2)  # on one thread, and on two
    with tempfile.TemporaryDirectory() as name:
        release, file = Path(name), Path(name) / "X.npy"
        unpack_release(release)
        for q in (2, 3, 5):
            np.save(file, random_mixture(POINTS, 3, 10 * q, q))
            runs = (ROOT, file, 1), (release, file, 1), (ROOT, file, 2)
            rates = np.zeros(len(runs))
            for _ in range(TURNS):
                rates = np.maximum(rates, [pairs_per_second(*run) for run in runs])
                peaks = np.maximum(peaks, [peak_operations(1), peak_operations(2)])
            ours, then, on_two = rates
            operations = ours * (OPERATIONS_PER_COLUMN * (q + 1) + OTHER_OPERATIONS)
            rows.append((q, ours / 1e9, then / 1e9, ours / then, on_two / ours, operations))
    peak, peak_on_two = peaks
    rows = [(*row, f"{operations / peak:.0%}") for *row, operations in rows]
    text = f"Mean shift steps of the exact engine on one thread. The peak is {peak / 1e9:.0f} GFLOP/s, that of a "
    text += f"matrix product in single precision, which gains {peak_on_two / peak:.2f} times from a second thread.\n\n"
    columns = "q", "Billion pairs a second", f"At {RELEASE}", "Ratio", "Gain from a second thread", "Share of the peak"
    return text + table(rows, *columns)


def cost():
    sizes, dimensions = [2000, 4000, 8000, 16000], [1, 2, 3, 12, 50, 200, 800]
    times = np.array([[step_seconds(n, q, 1 if n * q > 10**6 else 3) for n in sizes] for q in dimensions])
    rows = [(q, *row, np.polyfit(np.log(sizes), np.log(row), 1)[0]) for q, row in zip(dimensions, times, strict=True)]
    slope = np.polyfit(np.log(dimensions[-3:]), np.log(times[-3:, -1]), 1)[0]
    text = f"Seconds for one step of all points. Theory says n² q; from q = 50 on, the exponent of q is {slope:.2f}."
    return f"{text}\n\n" + table(rows, "q", *(f"n = {n:,}" for n in sizes), "Exponent of n")
