"""Real embeddings with known classes."""

import subprocess
import venv
from pathlib import Path

import numpy as np
import pandas as pd
from common import real_file
from sklearn.datasets import load_digits

from dirshift._base.labels import members_of
from dirshift.sphere import unit

HERE = Path(__file__).resolve().parent
ENVIRONMENT = HERE / ".peer" / "models"
PACKAGES = ["torch==2.13.0", "sentence-transformers", "bertopic==0.17.4"]
# Each model's name on the Hugging Face hub, and the words that it expects before a text.
MODELS = {"MiniLM": ("sentence-transformers/all-MiniLM-L6-v2", ""), "e5": ("intfloat/e5-small-v2", "query: ")}
TEXTS = {"banking77": "text/banking77_test.csv", "CLINC150": "text/clinc150_test.csv"}
# In an uneven subset, the largest class keeps all its rows and the smallest this share.
SMALLEST_SHARE = 0.15
# A made-up row blends about so many sentences of its class, and this much of any other.
BLENDED_SENTENCES = 3
STRAY_SHARE = 0.3


def run_with_models(script, *arguments):
    """Run a script of this folder in an environment of its own, which is made on first use."""
    python = ENVIRONMENT / "bin" / "python"
    if not (ENVIRONMENT / "installed").exists():
        venv.create(ENVIRONMENT, symlinks=True, with_pip=True)
        subprocess.run([python, "-m", "pip", "install", "-q", *PACKAGES, "-e", HERE.parent], check=True)
        (ENVIRONMENT / "installed").touch()
    return subprocess.run([python, HERE / script, *arguments], check=True, stdout=subprocess.PIPE, text=True).stdout


def vector_file(texts, model):
    stored = HERE / ".peer" / f"{texts}-{model}.npy"
    if not stored.exists():
        run_with_models("embed_texts.py", *MODELS[model], real_file(TEXTS[texts]), stored)
    return stored


def sentences(texts, model):
    """Return float32 vectors and the number of each one's class."""
    return np.load(vector_file(texts, model)), pd.factorize(pd.read_csv(real_file(TEXTS[texts]))["label"])[0]


def enlarged(n):
    """Return n float32 rows that are like real ones: each is a random blend of a few sentences of one class."""
    (first, first_classes), (second, second_classes) = (sentences(texts, "MiniLM") for texts in TEXTS)
    real = np.vstack([first, second])
    members = members_of(np.append(first_classes, second_classes + first_classes.max() + 1))
    rng = np.random.default_rng(0)
    classes = rng.integers(len(members), size=n)
    X = np.empty((n, real.shape[1]), np.float32)
    for label, rows in enumerate(members):
        shares = rng.dirichlet(np.full(len(rows), BLENDED_SENTENCES / len(rows)), np.sum(classes == label))
        offsets = real[rng.integers(len(real), size=len(shares))] - real.mean(axis=0)
        X[classes == label] = unit(shares @ real[rows] + STRAY_SHARE * offsets)
    return X, classes


def digits():
    images, classes = load_digits(return_X_y=True)
    return unit(images).astype(np.float32), classes


def uneven(X, classes, count, seed):
    """Return the rows of `count` random classes, thinned to very different sizes."""
    rng = np.random.default_rng(seed)
    shares = np.zeros(classes.max() + 1)
    shares[rng.choice(len(shares), count, replace=False)] = np.geomspace(SMALLEST_SHARE, 1, count)
    is_kept = rng.random(len(X)) < shares[classes]
    return X[is_kept], classes[is_kept]
