"""The example in docs/embeddings.md, on real sentences."""

import os
import re
import shlex
from pathlib import Path

import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from sklearn.metrics import adjusted_mutual_info_score

pytestmark = pytest.mark.slow

PAGE = Path(__file__).resolve().parent.parent / "docs" / "embeddings.md"
INTENTS = 20


def blocks(language):
    example = PAGE.read_text(encoding="utf-8").split("## From sentences to topics")[1].split("\n## ")[0]
    return re.findall(rf"```{language}\n(.*?)```", example, re.S)


@pytest.fixture
def downloaded_model():
    try:
        from huggingface_hub import hf_hub_download

        hf_hub_download(re.search(r'MODEL = "(.*)"', blocks("python")[0])[1], "onnx/model.onnx")
    except Exception as error:
        if os.environ.get("CI"):
            raise
        pytest.skip(f"the example's model could not be fetched: {error}")


def test_from_sentences_to_topics(shared, downloaded_model, command):
    queries = pd.read_csv(shared("text/banking77_test.csv"))
    queries = queries[queries["label"].isin(queries["label"].unique()[:INTENTS])]
    Path("sentences.txt").write_text("\n".join(" ".join(text.split()) for text in queries["text"]), encoding="utf-8")
    names = {}
    exec("\n".join(blocks("python")), names)
    model = names["model"]
    assert adjusted_mutual_info_score(queries["label"], model.basins_) > 0.75
    assert queries["label"][model.labels_ == names["new_topic"]].mode()[0] == "card_arrival"

    assert command(*shlex.split(blocks("sh")[0])[1:])[0] == 0
    assert_array_equal(pd.read_csv("labels.csv")["cluster"], model.labels_)
