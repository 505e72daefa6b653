"""A study's table and figure."""

import os
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.stats import sem

from scripts import latex, layout, means_table
from scripts.figures import study

AWKWARD = r"[k] & $x_1$ 100% #1 \input{a} <κ> é~^"
FACTORS = ["source.n", "method"]


@pytest.fixture
def runs():
    index = pd.MultiIndex.from_product([[100, 1000], ["_plain", AWKWARD], range(4)], names=[*FACTORS, "repetition"])
    table = pd.DataFrame({"ari": np.arange(16) ** 2 / 225, "warnings": "", "error": ""}, index).reset_index()
    table.loc[15, ["ari", "error"]] = np.nan, "ValueError"
    return table


def arranged(runs, **keys):
    return means_table.arrange(runs, layout.of_table(keys, FACTORS, ["ari"]))


def test_metrics_go_across_if_no_key_does(runs):
    runs.insert(3, "clusters", 2)
    keys = {"rows": FACTORS, "value": ["ari", "clusters"], "labels": {"ari": "ARI", "source.n": "Size"}}
    table = means_table.arrange(runs, keys)
    assert table.headings == ["Size", "method", "ARI", "clusters"] and len(table.blocks[0][1]) == 4


def test_the_reports_table_keeps_text_as_text(runs):
    page = means_table.as_html(arranged(runs), "<b>")
    assert "&lt;κ&gt;" in page and "<b>" not in page and page.count("<tr>") == 4


def test_a_method_that_does_not_take_x_is_a_level(runs):
    plot = layout.of_plot({}, FACTORS, ["ari"]) | {"unreached": {"source.n": ["_plain"]}}
    (ax,) = study.draw(runs.assign(ari=runs["repetition"]), plot).axes
    assert [line.get_ydata()[0] for line in ax.lines if line.get_linestyle() == "--"] == [1.5]


def test_a_cell_has_its_mean_its_standard_error_and_its_missing_runs(runs):
    text = latex.table(arranged(runs, decimals=3))
    whole, short = runs["ari"][8:12], runs["ari"][12:15]
    assert f"1000 & {whole.mean():.3f} ({sem(whole):.3f}) & {short.mean():.3f} ({sem(short):.3f})$^{{1}}$" in text


@pytest.mark.parametrize("rows", [["source.n"], ["method"], FACTORS])
def test_the_table_compiles_and_text_stays_text(runs, rows, tmp_path):
    if not shutil.which("pdflatex"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("there is no pdflatex")
    (tmp_path / "table.tex").write_text(latex.table(arranged(runs, rows=rows)))
    paper = r"\documentclass{article}\usepackage{booktabs}\begin{document}\input{table}\end{document}"
    (tmp_path / "paper.tex").write_text(paper)
    done = subprocess.run(["pdflatex", "-interaction=nonstopmode", "paper"], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stdout


def test_the_figure_shows_each_mean_with_one_standard_error(runs):
    figure = study.draw(runs, layout.of_plot({}, FACTORS, ["ari"]))
    (ax,) = figure.axes
    line, _, (bars,) = ax.containers[0]
    groups = [runs["ari"][:4], runs["ari"][8:12]]
    assert_allclose(line.get_ydata().astype(float), [group.mean() for group in groups])
    assert_allclose([np.ptp(bar[:, 1]) for bar in bars.get_segments()], [2 * sem(group) for group in groups])
    assert [text.get_text() for text in figure.legends[0].get_texts()] == ["_plain", AWKWARD]
    assert f"no value: 1 of {AWKWARD}" in figure.get_supxlabel()
