import errno
import os
from pathlib import Path

from dirshift.io import write


def test_a_full_disk_names_the_file_that_failed(command, points, monkeypatch):
    def run_out_of_space(features, path, body):
        path.write_text("{")
        os.utime(path, (2**32, 2**32))  # a coarse clock could tie it with the file before
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(write, "write_geojson", run_out_of_space)
    status, _, error = command("cluster", points, "--output", "rows.csv", "--modes", "modes.geojson")
    assert status == 2 and "--modes modes.geojson could not be written (No space left" in error
    assert [path.name for path in Path().iterdir()] == [points]
