"""Use dirshift as BERTopic's clustering. This runs in the environment of the models.

bertopic_trial.py TEXTS.csv VECTORS.npy
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from bertopic import BERTopic
from bertopic.dimensionality import BaseDimensionalityReduction
from sklearn.metrics import adjusted_mutual_info_score, adjusted_rand_score

import dirshift

table = pd.read_csv(sys.argv[1])
texts = table["text"].tolist()
vectors = np.load(sys.argv[2])

model = BERTopic(umap_model=BaseDimensionalityReduction(), hdbscan_model=dirshift.AdaptiveMeanShift(normalize=True))
topics, probabilities = model.fit_transform(texts, vectors)
alone = dirshift.AdaptiveMeanShift().fit(vectors)
assert adjusted_rand_score(topics, alone.labels_) == 1
assert np.allclose(probabilities, alone.probabilities_, atol=1e-3)
with tempfile.TemporaryDirectory() as folder:
    model.save(str(Path(folder) / "model"), serialization="pickle")
    placed = BERTopic.load(str(Path(folder) / "model")).transform(texts, vectors)[0]
print(
    f"With dirshift for its clustering, BERTopic finds {max(topics) + 1} topics in banking77, with an adjusted mutual\n"
    f"information of {adjusted_mutual_info_score(table['label'], topics):.3f} if background is a class. "
    f"Saved and loaded, it gives {np.mean(np.equal(placed, topics)):.1%} of the texts their topic again."
)
