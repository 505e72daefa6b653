"""Times this checkout beside another commit: envs/run python benchmarks/against.py COMMIT [WORD ...]

Each side runs in a process of its own, and they take turns, so that a busy spell of the machine falls on both. Their
answers are compared too. Given some words, it runs only the workloads whose names hold one of them.
"""

import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parent.parent
# Rounds go on for this long, within these limits on their number.
SECONDS_PER_WORKLOAD = 20
MIN_ROUNDS = 5
MAX_ROUNDS = 21
# A quick workload is repeated for at least this long in each round.
MIN_ROUND_SECONDS = 0.3


def enter(source, folder):
    """Make this process use the library in `source`. Commands that it starts do so too."""
    sys.path.insert(0, str(source))
    os.environ.update(PYTHONPATH=str(source), PYTHONDONTWRITEBYTECODE="")
    os.chdir(folder)
    warnings.simplefilter("ignore")


def names():
    from against_workloads import WORKLOADS

    return list(WORKLOADS)


@lru_cache(maxsize=1)
def prepared(name):
    from against_workloads import WORKLOADS

    return WORKLOADS[name]()


def answer(name):
    return prepared(name)()


def seconds(name):
    calls = 0
    start = time.perf_counter()
    while time.perf_counter() - start < MIN_ROUND_SECONDS:
        answer(name)
        calls += 1
    return (time.perf_counter() - start) / calls


@contextmanager
def side(source):
    """Yield a function that makes a call in a process with this library."""
    spawn = multiprocessing.get_context("spawn")
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1, spawn, enter, (source, folder)) as process:
        yield lambda *call: process.submit(*call).result()


def agreement(ours, theirs):
    if ours is None:
        return ""
    if np.shape(ours) != np.shape(theirs):
        return "another shape"
    differing = np.count_nonzero(~np.isclose(ours, theirs, rtol=1e-6, atol=1e-9))
    return f"{differing:,} of {np.size(ours):,} differ" if differing else "same"


def row(name, ours, theirs):
    answers = agreement(ours(answer, name), theirs(answer, name))  # these calls compile, and are not timed
    rounds = []
    deadline = time.perf_counter() + SECONDS_PER_WORKLOAD
    while len(rounds) < MIN_ROUNDS or (len(rounds) < MAX_ROUNDS and time.perf_counter() < deadline):
        rounds.append([ours(seconds, name), theirs(seconds, name)])
    now, then = np.transpose(rounds)
    return f"| {name} | {np.median(now):.3g} | {np.median(then):.3g} | {np.median(now / then):.2f} | {answers} |"


def compare(commit, *words):
    """Yield the lines of a table."""
    with tempfile.TemporaryDirectory() as other:
        archive = subprocess.run(["git", "archive", commit, "src"], cwd=ROOT, check=True, capture_output=True).stdout
        subprocess.run(["tar", "-x", "-C", other], input=archive, check=True)
        with side(ROOT / "src") as ours, side(Path(other, "src")) as theirs:
            yield f"| Work | Seconds | At {commit} | Median ratio | Answers |\n| --- | --- | --- | --- | --- |"
            for name in ours(names):
                if not words or any(word in name for word in words):
                    yield row(name, ours, theirs)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    for line in compare(*sys.argv[1:]):
        print(line, flush=True)
