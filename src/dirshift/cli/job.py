"""What the commands that read a file share."""

from argparse import Namespace
from collections.abc import Callable
from copy import copy
from functools import cached_property
from inspect import signature
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from .._base.bodies import Body
from .._base.checks import Array
from ..bandwidth.smoothing import Smoothing, estimate_density
from ..io import Catalogue, read
from ..io.catalogue.groups import Grouping
from ..io.write import GEOJSON
from ..kde.estimate import Estimate
from ..kde.sample import Rows, as_data, prepare
from ..spaces import Kind, Space
from .arguments import given
from .console import Console
from .factors import Factors
from .lengths import Length
from .outputs import Outputs, Target

if TYPE_CHECKING:
    from ..plot.views import Scene, View

MAX_PRINTED_ROWS = 50
MAX_PRINTED_COORDINATES = 6
DECIMALS = 4
SMALLEST_P_VALUE = 1e-300
NOTATIONS = {"": "", "date": " (dates)", "unix": " (Unix times)", "clock": " (times of day)"}


def _amount(value: float | str) -> str:
    """Write a mode's coordinate on a line, which may be a date, or a large number whose last digits matter."""
    return value if isinstance(value, str) else f"{value:.{DECIMALS}f}" if abs(value) >= 1 else f"{value:.{DECIMALS}g}"


def refuse_geojson_off_the_sphere(space: Space, *targets: Target | None) -> None:
    for target in targets:
        if target and target.suffix in GEOJSON and space.factors[0].kind is not Kind.SPHERE:
            raise ValueError(f"{target}: GeoJSON needs points on the sphere; use a name that ends in .csv")


def reading_options(arguments: Namespace) -> dict[str, Any]:
    """Return the options that say how to read a file. They have the names of the parameters of `dirshift.read`."""
    parameters = signature(read).parameters
    options = {name: value for name, value in vars(arguments).items() if name in parameters}
    return options | {"vector": arguments.vector and ",".join(arguments.vector)}


def _has_arcs_in_km(arguments: Namespace, quantities: int) -> bool:
    """The last lengths of an option are those of the quantities, whose own unit may be km."""
    names = "bandwidth", "scale", "rounding", "range"
    options = [lengths[: len(lengths) - quantities] for lengths in given(arguments, *names)]
    return any(isinstance(length, Length) and length.unit == "km" for lengths in options for length in lengths)


def _body(arguments: Namespace, catalogue: Catalogue, console: Console) -> Body:
    """Return the body that the user names, or else that which the file declares, or else the Earth."""
    given_body = Body.named(arguments.body, arguments.radius)
    if catalogue.world is None:
        return given_body
    declared = catalogue.world.body
    if not getattr(arguments, "has_chosen_body", False) or given_body.name == declared.name:
        return Body(declared.name, arguments.radius or declared.radius_km)
    console.note(f"note: --body overrides the body that the file declares, {declared.name!r}")
    return given_body


class Job:
    """A command whose file has been read."""

    def __init__(self, arguments: Namespace, outputs: Outputs, console: Console) -> None:
        self.arguments = arguments
        self.outputs = outputs
        self.console = console
        self.catalogue = read(arguments.file, **reading_options(arguments))
        self.convention = self.catalogue.convention
        self.body = _body(arguments, self.catalogue, console)
        self.factors = Factors(self.convention, self.body)
        self.radius_km = self.factors.radius_km
        self.space = self.convention.space(self.catalogue.vectors, arguments.axial)
        self.data = as_data(self.catalogue.vectors, self.catalogue.weights, space=self.space)
        self._tell_columns()
        self.tell_rows()
        self.catalogue._refuse_constant_factors()
        is_off_the_globe = self.convention.kind != "globe"
        if is_off_the_globe and self.body.radius_km and _has_arcs_in_km(arguments, len(self.convention.quantities)):
            radius = f"a sphere of radius {self.body.radius_km:g} km"
            console.note(f"note: these points are not places on a globe; lengths in km were taken on {radius}")

    @cached_property
    def rows(self) -> Rows:
        return prepare(self.catalogue.vectors, self.catalogue.weights, space=self.space)

    def narrowed(self, catalogue: Catalogue) -> "Job":
        """Return the same job on a catalogue that uses fewer of the rows."""
        job = copy(self)
        vars(job).pop("rows", None)
        job.catalogue = catalogue
        job.data = as_data(catalogue.vectors, catalogue.weights, space=self.space)
        catalogue._refuse_constant_factors()
        return job

    def refuse_geojson_of_orientations(self, *targets: Target | None) -> None:
        """Refuse to write directions as GeoJSON, unless they can stand as longitudes and latitudes."""
        refuse_geojson_off_the_sphere(self.space, *targets)
        form = self.convention.form
        for target in targets:
            if target and target.suffix in GEOJSON and form.subject in ("planes", "horizon"):
                raise ValueError(f"{target}: GeoJSON needs places, not {form.description}; use .csv or .parquet")

    def _tell_columns(self) -> None:
        labels = [repr(label) for label in self.convention.labels]
        if len(labels) > MAX_PRINTED_COORDINATES:
            labels = [*labels[:3], "...", labels[-1]]
        weighted = "" if self.catalogue.weights is None else f", weighted by {self.arguments.weights!r}"
        others = "".join(
            f", with {' and '.join(map(repr, own.labels))}{NOTATIONS[own.notation]}"
            for own in self.convention.quantities
        )
        self.console.tell(f"Columns:   {', '.join(labels)} ({self.convention.form.description}){others}{weighted}")
        if world := self.catalogue.world:
            sense = "west" if world.counts_west else "east"
            self.console.tell(f"Body:      {self.body.name.title()}, with longitudes counted to the {sense}")

    def tell_groups(self, grouping: Grouping, left_out: dict[str, Array]) -> None:
        counts = ", ".join(f"{len(rows)} {reason}" for reason, rows in left_out.items() if len(rows))
        skipped = f"; more rows skipped: {counts}" if counts else ""
        self.console.tell(f"Groups:    {len(grouping.rows)} by {grouping.column!r}{skipped}")

    def tell_rows(self) -> None:
        counts = f"{len(self.catalogue.vectors)} used, {(~self.catalogue.used).sum()} skipped"
        reasons = ", ".join(f"{count} {reason}" for reason, count in self.catalogue.skipped.items())
        self.console.tell(f"Rows:      {counts} ({reasons})" if reasons else f"Rows:      {counts}")
        if passed_over := self.catalogue.passed_over:
            self.console.tell("Not data:  " + "; ".join(f"{count} {what}" for what, count in passed_over.items()))

    def estimate(self, for_mean_shift: bool) -> Estimate:
        """Make the estimate, and tell its bandwidth."""
        bandwidth = self.arguments.bandwidth
        if not isinstance(bandwidth, str):
            bandwidth = self.factors.in_units_of_data("--bandwidth", bandwidth)
        smoothing = Smoothing(bandwidth, self.arguments.kernel, self.arguments.engine)
        with self.console.progress_bar():
            estimate = estimate_density(self.rows.sample, smoothing, for_mean_shift)
        chosen = f", chosen by {estimate.selector}" if estimate.selector else ""
        self.console.tell(f"Bandwidth: h = {self.factors.in_full(estimate.bandwidth)}{chosen}")
        return estimate

    def tell_table(self, table: pd.DataFrame, flag: str, decimals: int = DECIMALS, heading: str = "") -> None:
        """Print the start of a table. `flag` is the option that writes all of it."""
        coordinates = self.convention.form.coordinates(self.convention.split(self.data.vectors[:1])[0], self.convention)
        table = table.drop(columns=list(coordinates)[MAX_PRINTED_COORDINATES:], errors="ignore")
        formats: dict[Any, Any] = {"share": "{:.1%}".format, "overlap": "{:.3f}".format}
        for name, values in coordinates.items():
            if values.dtype.kind == "f":
                formats[name] = f"{{:.{decimals}f}}".format
        formats |= {name: "{:.5g}".format for name in table if name.startswith(("kappa", "alpha95", "statistic"))}
        formats["uniformity_p"] = lambda value: f"<{SMALLEST_P_VALUE:g}" if value < SMALLEST_P_VALUE else f"{value:.4g}"
        formats |= {key: _amount for quantity in self.convention.quantities for key in quantity.keys}
        shown = table.head(MAX_PRINTED_ROWS)
        text = shown.to_string(index=False, formatters=formats, float_format="{:.4g}".format, col_space=7)
        for line in ["", *heading.splitlines(), *text.splitlines()]:
            self.console.tell(line)
        if len(table) > len(shown):
            self.console.tell(f"... and {len(table) - len(shown)} more; {flag} writes them all")

    @property
    def name(self) -> str:
        path = self.arguments.file
        name = "standard input" if path == "-" else Path(path).name
        return "".join(c if c.isprintable() else "?" for c in name)

    def title(self, subject: str, estimate: Estimate | None = None) -> str:
        if estimate is None:
            return f"{self.name}: {subject}"
        h = self.factors.in_brief(estimate.bandwidth) if self.space.kind is Kind.PRODUCT else f"{estimate.h:.3g}"
        return f"{self.name}: {subject}, h = {h}"

    def scene(self, title: str, estimate: Estimate | None = None) -> "Scene":
        from ..plot.views import Scene

        catalogue = self.catalogue
        return Scene(catalogue.vectors, catalogue.weights, self.space, self.convention, self.body, title, estimate)

    def plot(self, make_figure: Callable[[], Any]) -> None:
        """If a picture was asked for, save the figure that `make_figure` returns. Only then is matplotlib loaded."""
        if self.arguments.plot:
            import matplotlib as mpl

            from ..plot import style

            with mpl.rc_context(style.STYLE), self.console.progress_bar():
                figure = make_figure()
                self.outputs.write(self.arguments.plot, lambda path: style.save(figure, path))

    def view(self, subject: str, estimate: Estimate) -> "View":
        """Return an empty figure of the kind that suits the data."""
        from ..plot.choosing import view_of

        return view_of(self.scene(self.title(subject, estimate), estimate))
