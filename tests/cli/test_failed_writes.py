import subprocess
from pathlib import Path

import pytest

from .conftest import DIRSHIFT

resource = pytest.importorskip("resource")


@pytest.mark.parametrize(("flag", "name"), [("--output", "rows.geojson"), ("--plot", "map.pdf")])
def test_a_failed_write_names_its_file(points, command, flag, name):
    assert command("cluster", points, flag, f"warm_{name}")[0] == 0  # so that no cache is left to write
    Path(f"warm_{name}").unlink()
    finished = subprocess.run(
        [*DIRSHIFT, "cluster", points, "--modes", "modes.csv", flag, name],
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096)),
    )
    assert finished.returncode == 2 and f"{flag} {name} could not be written (File too large)" in finished.stderr
    assert [path.name for path in Path().iterdir()] == [points]
