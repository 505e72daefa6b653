from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import dirshift


@pytest.mark.parametrize("names", ["lon,lat", "ra,dec", "strike,dip", "trend,plunge", "angle,n"])
def test_a_table_of_modes_reads_back_as_its_modes(command, names):
    rows = np.random.default_rng(0).gamma(3, [9, 3], (40, 2)) + 25
    pd.DataFrame(rows, columns=names.split(",")).to_csv("in.csv", index=False)
    assert command("cluster", "in.csv", "--output", "out.csv", "--modes", "modes.csv")[0] == 0
    assert "mean_" in Path("modes.csv").read_text()
    assert_allclose(
        dirshift.read("modes.csv"),
        dirshift.DirectionalMeanShift().fit(dirshift.read("in.csv")).cluster_centers_,
        atol=1e-8,
    )
