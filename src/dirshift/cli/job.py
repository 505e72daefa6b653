"""What the commands that read a file share."""

import math
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from .._base.checks import Array
from ..analysis import Smoothing, estimate_density
from ..io import read
from ..io.write import GEOJSON
from ..kde.estimate import Estimate
from ..kde.sample import Rows, as_data, prepare
from ..spaces import Kind, Space
from .console import Console
from .outputs import Outputs, Target
from .requests import FileRequest

if TYPE_CHECKING:
    from ..plot.embeddings import EmbeddingView
    from ..plot.views import View

MOST_PRINTED_ROWS = 50
MOST_PRINTED_COORDINATES = 6
DECIMALS = 4


def refuse_geojson_off_the_sphere(space: Space, *targets: Target | None) -> None:
    for target in targets:
        if target and target.suffix in GEOJSON and space.kind is not Kind.SPHERE:
            raise ValueError(f"{target}: GeoJSON needs points on the sphere; use a name that ends in .csv")


class Job:
    """A request whose file has been read."""

    def __init__(self, request: FileRequest, outputs: Outputs, console: Console) -> None:
        self.request = request
        self.outputs = outputs
        self.console = console
        self.catalogue = read(**vars(request.source))
        self.convention = self.catalogue.convention
        self.data = as_data(self.catalogue.vectors, self.catalogue.weights, request.axial | self.catalogue.axial)
        self.space = self.data.space
        self._tell_columns()
        self._tell_rows()
        if request.has_lengths_in_km and self.convention.kind != "globe":
            radius = f"a sphere of radius {request.body.radius_km:g} km"
            console.note(f"note: these points are not places on a globe; lengths in km were taken on {radius}")

    @cached_property
    def rows(self) -> Rows:
        return prepare(self.catalogue.vectors, self.catalogue.weights, space=self.space)

    def refuse_geojson_of_no_places(self, *targets: Target | None) -> None:
        """Refuse to write directions as GeoJSON, unless they can stand as longitudes and latitudes."""
        refuse_geojson_off_the_sphere(self.space, *targets)
        form = self.convention.form
        for target in targets:
            if target and target.suffix in GEOJSON and form.subject in ("planes", "horizon"):
                raise ValueError(f"{target}: GeoJSON needs places, not {form.description}; use .csv or .parquet")

    def _tell_columns(self) -> None:
        labels = [repr(label) for label in self.convention.labels]
        if len(labels) > MOST_PRINTED_COORDINATES:
            labels = [*labels[:3], "...", labels[-1]]
        weighted = "" if self.catalogue.weights is None else f", weighted by {self.request.source.weights!r}"
        self.console.tell(f"Columns:   {', '.join(labels)} ({self.convention.form.description}){weighted}")

    def _tell_rows(self) -> None:
        counts = f"{len(self.catalogue.vectors)} used, {(~self.catalogue.used).sum()} skipped"
        reasons = ", ".join(f"{count} {reason}" for reason, count in self.catalogue.skipped.items())
        self.console.tell(f"Rows:      {counts} ({reasons})" if reasons else f"Rows:      {counts}")
        if passed_over := self.catalogue.passed_over:
            self.console.tell("Not data:  " + "; ".join(f"{count} {what}" for what, count in passed_over.items()))

    @property
    def radius_km(self) -> float | None:
        """The sphere's radius, if the points are places on a body whose size is known."""
        return self.request.body.radius_km if self.convention.kind == "globe" else None

    def estimate(self, bandwidth: float | str, for_climbing: bool) -> Estimate:
        """Make the estimate, and tell its bandwidth."""
        smoothing = Smoothing(bandwidth, self.request.kernel, self.request.engine)
        with self.console.progress_bar():
            estimate = estimate_density(self.rows.sample, smoothing, for_climbing)
        lengths = f"{math.degrees(estimate.h):.3g} deg"
        if self.radius_km:
            lengths += f", {estimate.h * self.radius_km:.4g} km"
        chosen = f", chosen by {estimate.selector}" if estimate.selector else ""
        self.console.tell(f"Bandwidth: h = {estimate.h:.6g} ({lengths}){chosen}")
        return estimate

    def tell_table(self, table: pd.DataFrame, flag: str, decimals: int = DECIMALS) -> None:
        """Print the start of a table. `flag` is the option that writes all of it."""
        coordinates = self.convention.coordinates(self.data.vectors[:1])
        table = table.drop(columns=list(coordinates)[MOST_PRINTED_COORDINATES:], errors="ignore")
        formats: dict[Any, Any] = {"share": "{:.1%}".format}
        for name, values in coordinates.items():
            if values.dtype.kind == "f":
                formats[name] = f"{{:.{decimals}f}}".format
        shown = table.head(MOST_PRINTED_ROWS)
        text = shown.to_string(index=False, formatters=formats, float_format="{:.4g}".format, col_space=7)
        for line in ["", *text.splitlines()]:
            self.console.tell(line)
        if len(table) > len(shown):
            self.console.tell(f"... and {len(table) - len(shown)} more; {flag} writes them all")

    def title(self, subject: str) -> str:
        path = self.request.source.path
        name = "standard input" if path == "-" else Path(path).name
        return "".join(c if c.isprintable() else "?" for c in name) + f": {subject}"

    def plot(self, make_figure: Callable[[], Any]) -> None:
        """If a picture was asked for, save the figure that `make_figure` returns. Only then is matplotlib loaded."""
        if self.request.plot:
            import matplotlib as mpl

            from ..plot import style

            with mpl.rc_context(style.STYLE), self.console.progress_bar():
                style.save(make_figure(), self.outputs.draft(self.request.plot))

    def view(self, estimate: Estimate, subject: str) -> "View":
        """Return an empty figure of the kind that suits the data."""
        return self._view(f"{subject}, h = {estimate.h:.3g}", estimate=estimate)

    def adaptive_view(self, labels: Array, subject: str) -> "View":
        """Return the same for clusters that have no one density estimate."""
        return self._view(subject, labels=labels)

    def embedding_view(self, subject: str) -> "EmbeddingView":
        """Return the same for clusters that no two directions of their space could show."""
        from ..plot.embeddings import EmbeddingView

        return EmbeddingView(self.catalogue.vectors, self.title(subject))

    def _view(self, subject: str, **known: Any) -> "View":
        from ..plot.views import Scene, view_of

        data = self.catalogue.vectors, self.catalogue.weights, self.space
        return view_of(Scene(*data, self.convention, self.request.body.name, self.title(subject), **known))
