"""Timing, data and tables for the benchmarks."""

import io
import os
import re
import subprocess
import sys
import time
from contextlib import redirect_stdout
from pathlib import Path

import numpy as np
import pandas as pd
from sconce.DirSCMS import DirMS

import dirshift
from dirshift import sphere, vmf
from scripts import data, markdown
from scripts.configuration import ROOT

RELEASE = "2f37ca2"
THREE_MODES = vmf.Mixture(dirshift.from_lonlat([-120, 0, 150], [-45, 60, 0]), [8, 8, 5], [3, 3, 4])


def seconds(work, repeats=3, warm=True):
    """Return the median time of a call."""
    times = []
    with redirect_stdout(io.StringIO()):
        for _ in range(repeats + warm):
            start = time.perf_counter()
            work()
            times.append(time.perf_counter() - start)
    return float(np.median(times[warm:]))


def memory(field):
    """Return one of Linux's measures of this process, in bytes. `getrusage` would count the parent's peak too."""
    return 1024 * int(re.search(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[1])


def peer_seconds(X, repeats=1, **options):
    seconds(lambda: DirMS(X[:300], X[:300], **options), 1, warm=False)
    return seconds(lambda: DirMS(X, X, **options), repeats, warm=False)


def fit_seconds(X, bandwidth="rot", repeats=3, **options):
    return seconds(lambda: dirshift.DirectionalMeanShift(bandwidth, **options).fit(X), repeats)


def unpack_release(folder):
    archive = subprocess.run(["git", "archive", RELEASE, "src"], cwd=ROOT, check=True, capture_output=True).stdout
    subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)


def printed_number(checkout, program, *arguments, **environment):
    """Run a program on the library of some checkout."""
    environment = os.environ | environment | {"PYTHONPATH": str(checkout / "src")}
    return float(subprocess.check_output([sys.executable, "-c", program, *map(str, arguments)], env=environment))


def real_file(name):
    for folder in [*data.folders(ROOT), ROOT.parent / "shared" / "inputs"]:
        if (folder / name).is_file():
            return folder / name
    sys.exit(f"this benchmark needs {name} in {ROOT / 'data'}")


def earthquakes():
    return dirshift.read(real_file("Earthquakes_08210921.csv")).vectors


def craters():
    return dirshift.read(real_file("Mars_Craters.csv"), where="Diameter > 5").vectors


def random_mixture(n, count=20, kappa=100, q=2):
    return vmf.Mixture(sphere.unit(np.random.default_rng(0).normal(size=(count, q + 1))), kappa).sample(n, 0)[0]


def table(rows, *columns):
    def short(cell):
        return cell if not isinstance(cell, float) else f"{cell:,.0f}" if cell >= 100 else f"{cell:.3g}"

    return markdown.table(pd.DataFrame([list(map(short, row)) for row in rows], columns=columns))
