"""A study's table and figure."""

import os
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.stats import sem

from scripts import latex, layout
from scripts.figures import study

AWKWARD = r"[k] & $x_1$ 100% #1 \input{a} <κ> é~^"
FACTORS = ["source.n", "method"]


@pytest.fixture
def runs():
    index = pd.MultiIndex.from_product([[100, 1000], ["_plain", AWKWARD], range(4)], names=[*FACTORS, "repetition"])
    table = pd.DataFrame({"ari": np.arange(16) ** 2 / 225, "warnings": "", "error": ""}, index).reset_index()
    table.loc[15, ["ari", "error"]] = np.nan, "ValueError"
    return table


def test_a_cell_has_its_mean_its_standard_error_and_its_missing_runs(runs):
    text = latex.table(runs, layout.of_table({"decimals": 3}, FACTORS, ["ari"]))
    whole, short = runs["ari"][8:12], runs["ari"][12:15]
    assert f"1000 & {whole.mean():.3f} ({sem(whole):.3f}) & {short.mean():.3f} ({sem(short):.3f})$^{{1}}$" in text


@pytest.mark.parametrize("rows", [["source.n"], ["method"], FACTORS])
def test_the_table_compiles_and_text_stays_text(runs, rows, tmp_path):
    if not shutil.which("pdflatex"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("there is no pdflatex")
    (tmp_path / "table.tex").write_text(latex.table(runs, layout.of_table({"rows": rows}, FACTORS, ["ari"])))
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
    assert "1 of 16 runs had an error" in figure.get_supxlabel()
