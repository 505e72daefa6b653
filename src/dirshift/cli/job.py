"""What the commands that read a file share."""

import math
import re
import sys
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd

from .. import parallel
from ..analysis import make_estimate
from ..density import Estimate
from ..io import Catalogue, read
from ..sample import prepare
from . import say
from .outputs import Outputs

COLUMN_OPTIONS = ("lon", "lat", "angle", "period", "azimuth", "plunge", "vector")
_FILE_OPTIONS = ("weights", "where", "table", "unit", "normalize", "skip_invalid", "encoding")
_KINDS = {
    "globe": "longitude and latitude",
    "sky": "right ascension and declination",
    "lines": "azimuth and plunge",
    "circle": "angles",
    "vector": "vectors",
}
MOST_PRINTED_ROWS = 50


def _column_list(words: list[str]) -> list[str]:
    """Expand "x,y,z" and "2-5"."""
    columns: list[str] = []
    for part in ",".join(words).split(","):
        span = re.fullmatch(r"(\d{1,5})-(\d{1,5})", part)
        columns += map(str, range(int(span[1]), int(span[2]) + 1)) if span else [part]
    return columns


@contextmanager
def progress_bar() -> Iterator[None]:
    """Show how far long work has come, if standard error is a terminal."""
    if not sys.stderr.isatty():
        yield
        return
    from tqdm import tqdm

    layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}"
    with tqdm(total=1, delay=0.5, leave=False, miniters=0, bar_format=layout) as bar:

        def show(stage: str, share: float) -> None:
            bar.set_description_str(stage, refresh=False)
            bar.update(min(share, 1) - bar.n)

        token = parallel.listener.set(show)
        try:
            yield
        finally:
            parallel.listener.reset(token)


class Job:
    """A file that has been read, with the options that go with it."""

    def __init__(self, options: Namespace, outputs: Outputs, quiet: bool = False) -> None:
        self.options, self.outputs = options, outputs
        # When standard output carries data, the account of the work goes to standard error.
        self.tell: Callable[[str], None] = say if quiet else print
        options.vector = options.vector and _column_list(options.vector)
        self.catalogue = read(options.file, **{name: getattr(options, name) for name in COLUMN_OPTIONS + _FILE_OPTIONS})
        self.convention = self.catalogue.convention
        self.rows = prepare(self.catalogue.vectors, self.catalogue.weights, options.axial)
        self._describe(self.catalogue)

    def _describe(self, catalogue: Catalogue) -> None:
        labels = [repr(label) for label in self.convention.labels]
        shown = ", ".join(labels if len(labels) < 7 else [*labels[:3], "...", labels[-1]])
        weighted = "" if catalogue.weights is None else f", weighted by {self.options.weights!r}"
        self.tell(f"Columns:   {shown} ({_KINDS[self.convention.kind]}){weighted}")
        reasons = ", ".join(f"{count} {reason}" for reason, count in catalogue.skipped.items())
        self.tell(
            f"Rows:      {len(catalogue.vectors)} used, {(~catalogue.used).sum()} skipped"
            + (f" ({reasons})" if reasons else "")
        )

    def require_places(self, *names: str) -> None:
        """Refuse GeoJSON for data that is not on the 2-sphere."""
        for name in names:
            if (path := getattr(self.options, name)) and not path.lower().endswith(".csv") and self.rows.sample.q != 2:
                raise ValueError(f"--{name} {path}: GeoJSON needs points on the sphere; use a name that ends in .csv")

    def radians(self, length: tuple[float, str]) -> float:
        value, unit = length
        return value / self.options.radius if unit == "km" else math.radians(value) if unit else value

    @property
    def in_km(self) -> bool:
        """Whether the sphere's radius is known."""
        body = getattr(self.options, "body", "earth").lower()
        return self.convention.kind == "globe" and (body == "earth" or self.options.radius != 6371.0088)

    def estimate(self, climbing: bool) -> Estimate:
        wanted = self.options.bandwidth
        bandwidth = wanted if isinstance(wanted, str) else self.radians(wanted)
        with progress_bar():
            estimate = make_estimate(self.rows.sample, bandwidth, self.options.kernel, self.options.engine, climbing)
        lengths = f"{math.degrees(estimate.h):.3g} deg" + (
            f", {estimate.h * self.options.radius:.4g} km" if self.in_km else ""
        )
        self.tell(
            f"Bandwidth: h = {estimate.h:.6g} ({lengths})"
            + (f", chosen by {wanted}" if isinstance(wanted, str) else "")
        )
        return estimate

    def print_table(self, table: pd.DataFrame, rest: str, decimals: int = 4) -> None:
        places = self.convention.coordinates(self.rows.points[:1])
        table = table.drop(columns=list(places)[6:], errors="ignore")
        formats: dict[Any, Any] = {
            name: f"{{:.{decimals}f}}".format for name, values in places.items() if values.dtype.kind == "f"
        }
        formats |= {"share": "{:.1%}".format}
        self.tell("")
        text = table.head(MOST_PRINTED_ROWS).to_string(
            index=False, formatters=formats, float_format="{:.4g}".format, col_space=7
        )
        for line in text.splitlines():
            self.tell(line)
        if len(table) > MOST_PRINTED_ROWS:
            self.tell(f"... and {len(table) - MOST_PRINTED_ROWS} more; {rest} writes them all")

    def title(self, what: str) -> str:
        name = "standard input" if self.options.file == "-" else Path(self.options.file).name
        return "".join(c if c.isprintable() else "?" for c in name) + f": {what}"

    def plot(self, draw: Callable[[Any], Any]) -> None:
        """If a picture was asked for, save the figure that `draw` makes from the module of views."""
        if self.options.plot:
            import matplotlib as mpl

            from ..plot import style, views

            with mpl.rc_context(style.STYLE), progress_bar():
                style.save(draw(views), self.outputs.draft("plot"))

    def plot_view(self, estimate: Estimate, what: str, draw: Callable[[Any], Any]) -> None:
        title = self.title(f"{what}, h = {estimate.h:.3g}")
        self.plot(
            lambda views: draw(
                views.View(
                    self.catalogue.vectors, self.catalogue.weights, estimate, self.convention, self.options.body, title
                )
            )
        )
