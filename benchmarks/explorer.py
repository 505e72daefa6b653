"""The page: its size, and the time that a frame takes while the globe is dragged."""

import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from common import random_mixture, real_file, table

import dirshift
from dirshift import plot
from scripts import browser

SIZES = (1000, 100_000, 1_000_000)
WINDOW = {"width": 1440, "height": 900}
# Presses an arrow key in each frame. Returns the median time between frames, and that of recolouring all rows.
DRAG = """async () => {
  const canvas = document.querySelector("canvas");
  const frame = () => new Promise(requestAnimationFrame);
  const timed = async (change) => {
    const times = [];
    for (let i = 0; i < 40; i++) {
      const start = performance.now();
      change();
      await frame();
      times.push(performance.now() - start);
    }
    return times.sort((a, b) => a - b)[20];
  };
  const moving = await timed(() => canvas.dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowLeft" })));
  await new Promise((done) => setTimeout(done, 500));
  return [moving, await timed(() => document.getElementById("level").dispatchEvent(new Event("input")))];
}"""


def catalogue_columns(n):
    """The 22 columns of real earthquakes, each shuffled on its own, so that rows do not repeat."""
    real = pd.read_csv(real_file("Earthquakes_08210921.csv"), dtype=str)
    rng = np.random.default_rng(0)
    columns = pd.DataFrame({name: rng.choice(cells.to_numpy(), n) for name, cells in real.items()})
    return columns.assign(id=[f"us{number:08x}" for number in rng.integers(2**32, size=n)])


def frames():
    rows = []
    with tempfile.TemporaryDirectory() as folder, browser.chromium() as chromium:
        for n in SIZES:
            X = random_mixture(n)
            model = dirshift.DirectionalMeanShift(0.1).fit(X)
            path = Path(folder) / "page.html"
            plot.explore(model, X, table=catalogue_columns(n), body="earth").save(path)
            tab = chromium.new_page(viewport=WINDOW)
            start = time.perf_counter()
            browser.load(tab, path)
            loading = time.perf_counter() - start
            moving, resting = map(float, tab.evaluate(DRAG))
            tab.close()
            rows.append(
                (
                    f"{n:,}",
                    path.stat().st_size / 1e6,
                    loading,
                    moving,
                    moving / (rows[0][3] if rows else moving),
                    resting,
                )
            )
        text = f"Chromium {chromium.version.split('.')[0]} with no graphics card, "
    text += f"in a window of {WINDOW['width']} by {WINDOW['height']}. "
    text += "The rows have a real catalogue's 22 columns. A frame cannot take less than 16.7 ms.\n\n"
    return text + table(
        rows,
        "Rows",
        "MB",
        "Seconds to open",
        "Frame while turning, ms",
        "Over the first row's",
        "Recolouring all rows, ms",
    )
