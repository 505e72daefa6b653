import sys
from pathlib import Path

import pytest

DIRSHIFT = [sys.executable, "-m", "dirshift"]


SITES = 'id,=note,lat,lon\n007,=1+1,10,179.50\n12345678901234567890,-12.5,10,-179.5\nx,"@a,\nb",,\ny,+49 21.4,-40,20\n'


@pytest.fixture
def sites(command):
    Path("in.csv").write_text(SITES)
    return "in.csv"


@pytest.fixture
def points(command):
    assert command("simulate", "--n", 400, "--kappa", 30, "--output", "points.csv")[0] == 0
    return "points.csv"
