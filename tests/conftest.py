import os
from pathlib import Path

import matplotlib
import pytest
from hypothesis import settings

import dirshift
from dirshift.cli import main
from scripts import data
from scripts.configuration import shipped

ROOT = Path(__file__).resolve().parent.parent
PAPERS_FILES = [entry["name"] for entry in shipped("paper.yaml")["datasets"]["files"].values()]

matplotlib.use("agg")
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """Find a real data file, which is not part of the project."""

    def find(name):
        for folder in [*data.folders(ROOT), ROOT.parent / "shared" / "inputs"]:
            if (folder / name).is_file():
                return folder / name
        # The workflow fetches the paper's data. The other files come only with that folder.
        is_expected = name in PAPERS_FILES or (ROOT.parent / "shared").is_dir()
        (pytest.fail if os.environ.get("CI") and is_expected else pytest.skip)(
            f"the real data file {name} is not on this machine"
        )

    return find


@pytest.fixture(scope="session")
def earthquakes(shared):
    return dirshift.read(shared("Earthquakes_08210921.csv")).vectors


@pytest.fixture(scope="session")
def craters(shared):
    return dirshift.read(shared("Mars_Craters.csv"), where="Diameter > 5").vectors


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Run the command in an empty folder. Return its status, standard output and standard error."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        try:
            status = main(list(map(str, arguments)))
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run
