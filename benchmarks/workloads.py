"""The paper's data, the selectors and the ridges."""

import time
from functools import partial

import numpy as np
from common import craters, earthquakes, fit_seconds, peer_seconds, random_mixture, seconds, table
from sconce.DirSCMS import DirSCMSLog

import dirshift
from dirshift import paper, sphere
from dirshift.bandwidth import SELECTORS


def paper_data():
    rows = []
    for name, X in (("earthquakes", earthquakes()), ("craters", craters())):
        peer = peer_seconds(X, 3)
        for engine in ("auto", "exact"):
            works = {
                "`paper.mean_shift`": seconds(partial(paper.mean_shift, X, engine=engine), 9),
                "`fit`": fit_seconds(X, repeats=21, engine=engine),
            }
            rows += [(name, work, engine, ours, peer, peer / ours) for work, ours in works.items()]
    return table(rows, "Data", "Work", "Engine", "Seconds", "Peer", "Times faster")


def selectors():
    X = random_mixture(10**6)
    rows = []
    for name in SELECTORS:
        dirshift.select_bandwidth(X[:5000], name)
        start, h = time.perf_counter(), dirshift.select_bandwidth(X, name)
        rows.append((name, time.perf_counter() - start, h))
    return "A million points from 20 vMFs.\n\n" + table(rows, "Selector", "Seconds", "h")


def ridges():
    X, h, paths = earthquakes(), 0.1, []
    peer = seconds(lambda: paths.append(DirSCMSLog(X, X, d=1, h=h)), 1, warm=False)

    def find(X, h, **options):
        return dirshift.DirectionalKDE(h).fit(X).ridges(**options)

    ours = seconds(lambda: find(X, h, starts=X, threshold=0), 5)
    agreeing = np.mean(sphere.distance(find(X, h, starts=X, threshold=0), paths[0][:, :, -1]) < 1e-3 * h)
    rng = np.random.default_rng(0)
    swarm = sphere.scatter_around(X[rng.integers(len(X), size=10**6)], rng.rayleigh(0.02, 10**6), rng)
    rows = [
        ("earthquakes, h = 0.1, all as starts", ours, peer, peer / ours, f"{agreeing:.2%}"),
        ("a million points scattered about them, h = 0.05", seconds(lambda: find(swarm, 0.05), 1), "", "", ""),
        (
            "a million points from 20 vMFs, h = 0.05",
            seconds(partial(find, random_mixture(10**6), 0.05), 1, False),
            "",
            "",
            "",
        ),
    ]
    return table(rows, "Work", "Seconds", "Peer", "Times faster", "Ends within 1e-3 h of the peer's")
