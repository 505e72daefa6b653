"""Times this checkout beside another commit: envs/run python benchmarks/against.py COMMIT

Each side runs in a process of its own, and they take turns, so that a busy spell of the machine falls on both. The
workloads use public names only.
"""

import os
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parent.parent
ROUNDS = 7
# A quick workload is repeated for at least this long in each round.
SHORTEST_ROUND_SECONDS = 0.3


def workloads():
    import dirshift
    from dirshift import BlurringMeanShift, DirectionalKDE, DirectionalMeanShift, paper, vmf

    def mixture(n, q=2, count=20, kappa=100):
        means = np.random.default_rng(0).normal(size=(count, q + 1))
        return vmf.Mixture(means / np.linalg.norm(means, axis=1, keepdims=True), kappa).sample(n, 0)[0]

    small, medium, large = mixture(1700, count=7, kappa=10), mixture(50_000), mixture(10**6)
    wide, moderate = mixture(3000, 383, 10, 400), mixture(5000, 5)
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "dirshift"]
        subprocess.run([*command, "simulate", "--output", "points.csv"], cwd=folder, check=True)
        cluster = [*command, "cluster", "points.csv", "--output", "out.csv"]
        yield {
            "`fit`, 1,700 points": lambda: DirectionalMeanShift().fit(small),
            "the same, exact": lambda: DirectionalMeanShift(engine="exact").fit(small),
            "`paper.mean_shift`": lambda: paper.mean_shift(small),
            "`paper.mean_shift`, exact": lambda: paper.mean_shift(small, engine="exact"),
            "blurring": lambda: BlurringMeanShift().fit(small),
            "significance": lambda: DirectionalMeanShift(0.1, significance=0.05).fit(small).describe_modes(),
            "ridges": lambda: DirectionalKDE(0.15).fit(small).ridges(),
            "biweight, 10,000 points": lambda: DirectionalMeanShift(0.1, "biweight").fit(medium[:10_000]),
            "50,000 points, h = 0.003": lambda: DirectionalMeanShift(0.003).fit(medium),
            "a million points": lambda: DirectionalMeanShift(0.05).fit(large),
            "their density": lambda: DirectionalKDE(0.05).fit(large).density(large),
            "q = 5": lambda: DirectionalMeanShift(0.12).fit(moderate),
            "q = 383": lambda: DirectionalMeanShift(0.4).fit(wide),
            **{
                f"`{name}`, 50,000 points": lambda name=name: dirshift.select_bandwidth(medium, name)
                for name in ("lcv", "lscv", "emi", "stable")
            },
            "`dirshift cluster`": lambda: subprocess.run(cluster, cwd=folder, check=True, capture_output=True),
        }


def serve():
    """Print the workloads' names, and then time each one that is asked for."""
    warnings.simplefilter("ignore")
    for works in workloads():
        print(*works, sep="\t", flush=True)
        for name in sys.stdin:
            calls = 0
            start = time.perf_counter()
            while time.perf_counter() - start < SHORTEST_ROUND_SECONDS:
                works[name.strip()]()
                calls += 1
            print((time.perf_counter() - start) / calls, flush=True)


def start_side(source):
    environment = os.environ | {"PYTHONPATH": str(source), "PYTHONDONTWRITEBYTECODE": ""}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    return subprocess.Popen([sys.executable, __file__], env=environment, text=True, **pipes)


def seconds(side, name):
    print(name, file=side.stdin, flush=True)
    return float(side.stdout.readline())


def compare(commit):
    with tempfile.TemporaryDirectory() as other:
        archive = subprocess.run(["git", "archive", commit, "src"], cwd=ROOT, check=True, capture_output=True).stdout
        subprocess.run(["tar", "-x", "-C", other], input=archive, check=True)
        with start_side(ROOT / "src") as ours, start_side(Path(other, "src")) as theirs:
            names, _ = (side.stdout.readline().strip().split("\t") for side in (ours, theirs))
            print(f"| Work | Seconds | At {commit} | Median ratio |\n| --- | --- | --- | --- |")
            for name in names:
                rounds = [[seconds(ours, name), seconds(theirs, name)] for _ in range(1 + ROUNDS)]
                now, then = np.transpose(rounds[1:])  # the first round compiles
                ratio = np.median(now / then)
                print(f"| {name} | {np.median(now):.3g} | {np.median(then):.3g} | {ratio:.2f} |", flush=True)


if __name__ == "__main__":
    compare(sys.argv[1]) if sys.argv[1:] else serve()
