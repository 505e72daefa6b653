"""Save the vectors of a table's texts. This runs in the environment of the models, which holds PyTorch.

embed_texts.py MODEL PREFIX TEXTS.csv VECTORS.npy
"""

import csv
import sys

import numpy as np
from sentence_transformers import SentenceTransformer

model, prefix, table, output = sys.argv[1:]
with open(table, newline="", encoding="utf-8") as file:
    texts = [prefix + row["text"] for row in csv.DictReader(file)]
np.save(output, SentenceTransformer(model, device="cpu").encode(texts, normalize_embeddings=True))
