"""The exact engine: its inner loop, and its cost against n and q."""

import os
import re
import subprocess
import sys
import tempfile
from functools import partial
from unittest import mock

import numpy as np
from common import random_mixture, seconds, table
from threadpoolctl import threadpool_limits

from dirshift.engines import make_engine
from dirshift.kernels import VON_MISES
from dirshift.spaces import Sphere

# Cached code has no assembly to show, so this runs with an empty cache.
DUMP = """
import dirshift
from dirshift.engines.inner_loop import add_points
dirshift.DirectionalKDE(1).fit([[0, 0, 1]]).density([[0, 0, 1]])
print(add_points.inspect_asm(add_points.signatures[0]))
"""


def step_seconds(n, q, repeats=3):
    X = random_mixture(n, 3, 10 * q, q)
    return seconds(partial(make_engine(Sphere(q), X, np.full(n, 1 / n), VON_MISES, 0.3, "exact").shift, X), repeats)


def inner_loop():
    with tempfile.TemporaryDirectory() as empty:
        assembly = subprocess.check_output(
            [sys.executable, "-c", DUMP], env=os.environ | {"NUMBA_CACHE_DIR": empty}, text=True
        )
    blocks = [
        block for block in re.split(r"\n\.?LBB\w+:", assembly) if re.search(r"v(round|rndscale)pd.*[yz]mm", block)
    ]
    if not blocks:
        found = "No vectorised exponential was found in the assembly (only x86 is recognised)."
    else:
        loop = min(blocks, key=len)
        packed, scalar = (
            len(re.findall(pattern, loop)) for pattern in (r"\sv\w+(pd|sllq)\s.*[yz]mm", r"\sv\w+[^t]sd\s")
        )
        lanes = 8 if "zmm" in loop else 4
        found = f"The inner loop in double precision has {packed} instructions on {lanes} doubles each, "
        found += f"{scalar} on single ones and {loop.count('call')} calls."
    rows, matrix = [], np.random.default_rng(0).random((2000, 2000))
    for threads in (1, 2):
        with mock.patch.dict(os.environ, DIRSHIFT_NUM_THREADS=str(threads)), threadpool_limits(threads):
            rows.append((threads, 8000**2 / step_seconds(8000, 2, 9) / 1e9, 16 / seconds(lambda: matrix @ matrix, 5)))
    return f"{found} The table times steps in single precision.\n\n" + table(
        rows, "Threads", "Billion pairs a second", "Matrix product, GFLOP/s"
    )


def cost():
    sizes, dimensions = [2000, 4000, 8000, 16000], [1, 2, 3, 12, 50, 200, 800]
    times = np.array([[step_seconds(n, q, 1 if n * q > 10**6 else 3) for n in sizes] for q in dimensions])
    rows = [(q, *row, np.polyfit(np.log(sizes), np.log(row), 1)[0]) for q, row in zip(dimensions, times, strict=True)]
    slope = np.polyfit(np.log(dimensions[-3:]), np.log(times[-3:, -1]), 1)[0]
    text = f"Seconds for one step of all points. Theory says n² q; from q = 50 on, the exponent of q is {slope:.2f}."
    return f"{text}\n\n" + table(rows, "q", *(f"n = {n:,}" for n in sizes), "Exponent of n")
