"""The workflow's target `manual` runs the worked pages. These tests cover the rest."""

import os
from pathlib import Path

import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from sklearn.metrics import adjusted_mutual_info_score

import dirshift
from scripts.configuration import ROOT, shipped
from scripts.manual import examples, reference

INTENTS = 20


def test_the_reference_is_up_to_date():
    for name, text in (("python", reference.python_page()), ("command", reference.command_page())):
        assert (ROOT / f"docs/reference/{name}.md").read_text(encoding="utf-8") == text, "run the target `reference`"


def test_the_version_is_the_same_everywhere():
    for name in ("pyproject.toml", "CITATION.cff", "CHANGELOG.md"):
        assert dirshift.__version__ in (ROOT / name).read_text(encoding="utf-8")


def test_the_tutorial_downloads_the_papers_file():
    datasets = shipped("paper.yaml")["datasets"]
    page = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")
    assert all(text in page for text in [datasets["url"], *datasets["files"]["earthquakes"].values()])


def test_output_that_was_not_printed_is_refused():
    printed = "Rows: 12 used\nlon  1.2345\nlat 3.5\n"
    examples.check_output("Rows: 12 used\n...\nlat 3.501\n", printed)
    for shown in ("Rows: 13 used", "lat 3.6", "lat 3.5\nlon 1.2345", "lon"):
        with pytest.raises(ValueError, match="the page shows"):
            examples.check_output(shown, printed)


@pytest.mark.slow
@pytest.mark.parametrize(
    "page",
    ["README", "docs/command", "docs/library", "docs/adaptive", "docs/explorer", "docs/statistics", "docs/mixtures"],
)
def test_the_code_on_other_pages_runs(page, command):
    command("simulate", "--output", "quakes.csv")
    examples.run_page(ROOT / f"{page}.md")


@pytest.mark.slow
def test_the_example_of_products_finds_its_two_bursts():
    assert len(examples.run_page(ROOT / "docs/products.md")["model"].cluster_centers_) == 2


@pytest.mark.slow
def test_the_example_of_text_works_on_real_sentences(shared, command):
    queries = pd.read_csv(shared("text/banking77_test.csv"))
    queries = queries[queries["label"].isin(queries["label"].unique()[:INTENTS])]
    Path("sentences.txt").write_text("\n".join(" ".join(text.split()) for text in queries["text"]), encoding="utf-8")
    _, *after_the_made_up_data = (
        block for block in examples.blocks(ROOT / "docs/examples/text.md") if block[0] != "text"
    )
    names = {}
    try:
        for language, text in after_the_made_up_data:
            examples.run_block(language, text, names)
    except Exception as error:
        if "network" in names or os.environ.get("CI"):
            raise
        pytest.skip(f"the example's model could not be fetched: {error}")
    model = names["model"]
    assert adjusted_mutual_info_score(queries["label"], model.basins_) > 0.75
    assert queries["label"][model.labels_ == names["new_topic"]].mode()[0] == "card_arrival"
    assert_array_equal(pd.read_csv("labels.csv")["cluster"], model.labels_)
