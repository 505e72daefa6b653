"""How well clusters of embeddings agree with known classes."""

import numpy as np
from common import real_file, table
from embedding_data import MODELS, TEXTS, digits, run_with_models, sentences, uneven, vector_file
from embedding_peers import PEERS, completions
from sklearn.metrics import adjusted_mutual_info_score, adjusted_rand_score

import dirshift
from scripts.adaptive.embedding_shapes import topics

SEEDS = (0, 1, 2)
UNEVEN_CLASSES = (8, 30, 150)
GROWING_ROWS = (1000, 3000, 10_000, 30_000, 100_000)


def scores(classes, labels):
    return adjusted_mutual_info_score(classes, labels), adjusted_rand_score(classes, labels)


def compared(X, classes):
    """Return AMI and ARI for dirshift and each peer. A peer gets the completion that suits it better."""
    found = [scores(classes, dirshift.AdaptiveMeanShift().fit(X).basins_)]
    for peer in PEERS.values():
        by_seed = [[scores(classes, labels) for labels in completions(X, peer(X, seed))] for seed in SEEDS]
        found.append(max(np.mean(by_seed, axis=0).tolist()))
    return np.array(found)


def score_table(sets):
    found = {f"{name} ({len(X):,} rows)": compared(X, classes) for name, (X, classes) in sets.items()}
    found["Mean"] = np.mean(list(found.values()), axis=0)
    rows = [(name, *(f"{ami:.3f} ({ari:.3f})" for ami, ari in methods)) for name, methods in found.items()]
    return table(rows, "Data", "dirshift", *PEERS)


def against_peers():
    whole = {f"{texts}, {model}": sentences(texts, model) for texts in ("banking77", "CLINC150") for model in MODELS}
    subsets = {
        f"{count} classes, {model}": uneven(*sentences("CLINC150", model), count, seed=count)
        for count in UNEVEN_CLASSES
        for model in MODELS
    }
    return (
        "Adjusted mutual information (and adjusted Rand index), with every row assigned.\n\n"
        f"{score_table({**whole, 'digits': digits()})}\n\n"
        f"Classes of CLINC150, thinned to uneven sizes:\n\n{score_table(subsets)}"
    )


def against_rows():
    rows = []
    for count in (8, 40, 150):
        X, classes = topics(GROWING_ROWS[-1], count, np.random.default_rng(count))
        found = [dirshift.AdaptiveMeanShift().fit(X[:n]).basins_ for n in GROWING_ROWS]
        cells = [f"{basins.max() + 1} ({scores(classes[: len(basins)], basins)[0]:.2f})" for basins in found]
        rows.append((count, *cells))
    text = "Clusters found (and adjusted mutual information) among the first rows of made-up topics.\n\n"
    return text + table(rows, "Topics", *(f"{n:,} rows" for n in GROWING_ROWS))


def in_bertopic():
    return run_with_models(
        "bertopic_trial.py", real_file(TEXTS["banking77"]), vector_file("banking77", "MiniLM")
    ).strip()
