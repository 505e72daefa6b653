"""Time and memory on embeddings, and the libraries that could search for neighbours."""

import multiprocessing
import os
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from importlib.metadata import distribution
from pathlib import Path
from unittest.mock import patch

import numpy as np
from common import memory, seconds, table
from embedding_data import enlarged, sentences
from embedding_peers import PEERS
from sklearn.metrics import adjusted_mutual_info_score

import dirshift
from dirshift.embedding import fit as by_graph
from dirshift.embedding.coordinates import Coordinates
from dirshift.embedding.tuning import GraphTuning
from dirshift.neighbours import ApproximateSearch, CosineSearch

LARGE_ROWS = (50_000, 200_000)
WARM_UP_ROWS = 3000
# The methods take turns, so that a slow spell of the machine falls on all. The first round only warms them.
ROUNDS = 6
QUERIES = 50_000


def ours(X):
    return dirshift.AdaptiveMeanShift().fit(X).labels_


def ours_without_faiss(X):
    with patch.object(by_graph, "has_approximate_search", lambda: False):
        return ours(X)


METHODS = {"dirshift": ours, **PEERS}


def in_new_process(function, *arguments):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def first_call(method, path):
    X = np.load(path)
    return seconds(lambda: method(X), 1, warm=False)


def large_call(method, path):
    """Return seconds, the process's peak memory over the input's, and the labels."""
    X = np.load(path)
    method(X[:WARM_UP_ROWS])
    start = time.perf_counter()
    labels = method(X)
    return time.perf_counter() - start, memory("VmHWM") / X.nbytes, labels


def beside_ours(times):
    return times[0], *(f"{took:.3g} ({took / times[0]:.1f} times)" for took in times[1:])


def small_table(path):
    real = sentences("CLINC150", "MiniLM")[0]
    sets = {
        "CLINC150": real,
        "CLINC150 and banking77": np.vstack([real, sentences("banking77", "MiniLM")[0]]),
        "Blends": enlarged(20_000)[0],
    }
    rows = []
    for name, X in sets.items():
        rounds = [[seconds(partial(method, X), 1, warm=False) for method in METHODS.values()] for _ in range(ROUNDS)]
        times = np.median(rounds[1:], axis=0).tolist()
        rows.append((f"{name}, {len(X):,} rows", *beside_ours(times)))
    np.save(path, real)
    times = [in_new_process(first_call, method, path) for method in METHODS.values()]
    rows.append(("CLINC150, a process's first call", *beside_ours(times)))
    with patch.dict(os.environ, NUMBA_CACHE_DIR=str(path.parent / "cache")):
        times = [in_new_process(first_call, method, path) for method in METHODS.values()]
    rows.append(("The same, with no compiled code stored", *beside_ours(times)))
    return table(rows, "Seconds", *METHODS)


def large_table(path):
    methods = {"dirshift": ours, "dirshift without faiss": ours_without_faiss, "EVoC": PEERS["EVoC"]}
    rows = []
    for n in LARGE_ROWS:
        X, classes = enlarged(n)
        np.save(path, X)
        runs = {name: in_new_process(large_call, method, path) for name, method in methods.items()}
        for name, (took, peak, labels) in runs.items():
            score = adjusted_mutual_info_score(classes, labels)
            rows.append((f"{name}, {n:,} blends", took, took / runs["EVoC"][0], peak, int(labels.max() + 1), score))
    return table(rows, "Work", "Seconds", "Over EVoC", "Peak memory over the input", "Clusters", "AMI")


def against_peers():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "vectors.npy"
        return f"{small_table(path)}\n\n{large_table(path)}"


def by_faiss(points, Y):
    return ApproximateSearch(points).around(Y, GraphTuning.voters).indices


def by_usearch(points, Y):
    from usearch.index import Index

    index = Index(ndim=points.shape[1], metric="ip", dtype="f32")
    index.add(np.arange(len(points)), points)
    return index.search(Y, GraphTuning.voters).keys


def by_pynndescent(points, Y):
    from pynndescent import NNDescent

    return NNDescent(points, metric="cosine", random_state=0).query(Y, GraphTuning.voters)[0]


def by_products(points, Y):
    return CosineSearch(points).around(Y, GraphTuning.voters).indices


def megabytes(packages):
    return sum(file.size or 0 for package in packages for file in distribution(package).files) / 1e6


def approximate_searches():
    X = enlarged(GraphTuning.max_nodes + QUERIES)[0]
    points, Y = np.split(Coordinates.fitted(X, GraphTuning())(X), [GraphTuning.max_nodes])
    truth = by_products(points, Y)
    searches = {
        "exact": (by_products, []),
        "faiss-cpu": (by_faiss, ["faiss-cpu"]),
        "usearch": (by_usearch, ["usearch", "numkong"]),
        "pynndescent": (by_pynndescent, ["pynndescent"]),
    }
    rows = []
    for name, (search, packages) in searches.items():
        times = []
        found = []
        for _ in range(2):
            start = time.perf_counter()
            found.append(search(points, Y))
            times.append(time.perf_counter() - start)
        recall = np.mean((found[0][:, :, None] == truth[:, None]).any(axis=2))
        repeats = "yes" if np.array_equal(*found) else "no"
        rows.append((name, f"{recall:.4f}", *times, repeats, round(megabytes(packages))))
    wanted = f"The {GraphTuning.voters} nearest of {GraphTuning.max_nodes:,} blends"
    text = f"{wanted} to each of {QUERIES:,} others, with the index's making.\n\n"
    return text + table(rows, "Search", "Recall", "First call, s", "Second call, s", "Repeats exactly", "MB")
