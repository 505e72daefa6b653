"""What the report says beyond its tables of numbers, and Table 1 in LaTeX."""

import shutil
import subprocess

import pytest

from scripts import report
from scripts.configuration import ROOT, shipped


def test_the_committed_report_states_the_settings_in_use():
    page = (ROOT / "results" / "README.md").read_text(encoding="utf-8")
    section = page.partition("## What the paper does not state")[2].partition("\n## ")[0]
    assert all(value in section for value in report._unstated().values())
    assert "0.4 vMF((0, 1, 0), 8) + 0.6 vMF((0, 0, 1), 6)" in section


def test_table_1_alone_stops_on_the_mean_step():
    for name, entry in shipped("paper.yaml")["experiments"].items():
        assert ("published_mean" in entry["method"]) == name.startswith("table1_")


def test_longitudes_run_from_minus_180_to_180(tmp_path):
    path = tmp_path / "modes.csv"
    path.write_text("method,lon,lat,size,density\nmean_shift,322.5,-14,9,0.2\nmean_shift,96.5,-31,4,0.1\n")
    assert "| -37.5000 |" in report._modes(path) and "| 96.5000 |" in report._modes(path)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_table_1_compiles_with_no_package(tmp_path):
    shutil.copy(ROOT / "results" / "table1.tex", tmp_path)
    (tmp_path / "page.tex").write_text(r"\documentclass{article}\begin{document}\input{table1}\end{document}")
    subprocess.run(["pdflatex", "-interaction=batchmode", "-halt-on-error", "page.tex"], cwd=tmp_path, check=True)
