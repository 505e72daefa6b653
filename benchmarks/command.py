"""The command line and the reader."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import pandas as pd
from common import earthquakes, peer_seconds, random_mixture, real_file, seconds, table

import dirshift


def command_line():
    def run(*words):
        return seconds(
            partial(subprocess.run, [sys.executable, "-m", "dirshift", *words], check=True, capture_output=True), 5
        )

    quakes, peer = real_file("Earthquakes_08210921.csv"), peer_seconds(earthquakes(), 5)
    with tempfile.TemporaryDirectory() as folder:
        big, out = Path(folder, "big.csv"), ("--output", Path(folder, "out.csv"))
        lon, lat = dirshift.to_lonlat(random_mixture(10**6))
        pd.DataFrame({"id": range(10**6), "lon": lon, "lat": lat, "depth": abs(lat), "net": "us"}).round(5).to_csv(
            big, index=False
        )
        rows = [
            ("`--help`", run("--help"), "one second", 1.0),
            ("`cluster` on the earthquakes, with `--output`", run("cluster", quakes, *out), "the peer's call", peer),
            (
                "the same, with `--plot`",
                run("cluster", quakes, *out, "--plot", Path(folder, "p.png")),
                "the peer's call",
                peer,
            ),
            (
                "`read`, a million rows",
                seconds(partial(dirshift.read, big), 5),
                "`pandas.read_csv`",
                seconds(partial(pd.read_csv, big), 5),
            ),
        ]
    return table([(*row, row[1] / row[3]) for row in rows], "Work", "Seconds", "Against", "Its seconds", "Ratio")
