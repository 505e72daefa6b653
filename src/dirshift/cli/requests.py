"""What a command is asked to do. The parsed arguments become one of these requests, and go no further."""

from argparse import Namespace
from dataclasses import dataclass, fields
from typing import Any

from .._base.bodies import Body
from .lengths import Length
from .outputs import Target

PLAIN_TABLES = (".csv", ".parquet")
TABLES = (*PLAIN_TABLES, ".geojson", ".json")
PICTURES = (".png", ".pdf", ".svg", ".jpg", ".jpeg")
PAGE = ".html"

# A selector's name, or lengths as they were written. What those come to depends on the file's columns.
Bandwidth = str | tuple[Length, ...]


@dataclass(frozen=True)
class Source:
    """A file, and how to read it. The fields are the parameters of `dirshift.read`."""

    path: str
    lon: str | None = None
    lat: str | None = None
    angle: str | None = None
    period: float | str | None = None
    azimuth: str | None = None
    plunge: str | None = None
    vector: str | None = None
    weights: str | None = None
    where: tuple[str, ...] = ()
    table: str | None = None
    unit: str | None = None
    normalize: bool = False
    skip_invalid: bool = False
    encoding: str | None = None
    colatitude: str | None = None
    elevation: str | None = None
    strike: str | None = None
    dip: str | None = None
    dip_direction: str | None = None
    geometry: str | None = None
    with_: tuple[str, ...] = ()


@dataclass(frozen=True)
class Request:
    output: Target | None

    def sources(self) -> list[str]:
        """Return the names of the files to read."""
        return []

    def targets(self) -> list[Target]:
        """Return the files to write."""
        return [value for value in vars(self).values() if isinstance(value, Target)]


@dataclass(frozen=True)
class FileRequest(Request):
    """A request to analyse a file."""

    plot: Target | None
    source: Source
    axial: bool
    body: Body
    has_lengths_in_km: bool
    kernel: str
    engine: str

    def sources(self) -> list[str]:
        return [self.source.path]


@dataclass(frozen=True)
class Auto:
    """The options that go with --auto. The fields are parameters of `AdaptiveMeanShift`."""

    n_clusters: int | None
    min_cluster_size: int | None
    background: bool
    scale: tuple[Length, ...] | None


@dataclass(frozen=True)
class ClusterRequest(FileRequest):
    auto: Auto | None
    bandwidth: Bandwidth
    has_chosen_bandwidth: bool
    blurring: bool
    significance: float | None
    modes: Target | None
    json: bool


@dataclass(frozen=True)
class DensityRequest(FileRequest):
    bandwidth: Bandwidth
    shares: tuple[float, ...]  # of the regions, ascending
    at: str | None
    grid_degrees: float | None

    def sources(self) -> list[str]:
        return super().sources() + ([self.at] if self.at else [])


@dataclass(frozen=True)
class RidgesRequest(FileRequest):
    bandwidth: Bandwidth
    dimension: int
    threshold: float


@dataclass(frozen=True)
class ScanRequest(FileRequest):
    limits: tuple[float, float] | None
    steps: int
    selectors: tuple[str, ...]


@dataclass(frozen=True)
class SimulateRequest(Request):
    n: int
    means: list[list[float]] | None
    clusters: int | None
    q: int | None
    kappas: list[float] | None
    weights: list[float] | None
    seed: int


def make_request(arguments: Namespace) -> Request:
    """Return the request of the command that was named."""
    makers = {"cluster": _cluster, "density": _density, "ridges": _ridges, "scan": _scan, "simulate": _simulate}
    return makers[arguments.command](arguments)


def _target(flag: str, name: str | None, suffixes: tuple[str, ...]) -> Target | None:
    return None if name is None else Target(flag, name, suffixes)


def _body(arguments: Namespace) -> Body:
    return Body.named(arguments.body, arguments.radius)


def _has_lengths_in_km(arguments: Namespace) -> bool:
    given = [length for name in ("bandwidth", "scale", "range") for length in getattr(arguments, name, None) or ()]
    return any(isinstance(length, Length) and length.unit == "km" for length in given)


def _source(arguments: Namespace) -> Source:
    options: dict[str, Any] = {
        field.name: getattr(arguments, field.name, ()) for field in fields(Source) if field.name != "path"
    }
    options["vector"] = arguments.vector and ",".join(arguments.vector)
    options["where"] = tuple(arguments.where)
    options["with_"] = tuple(options["with_"])
    return Source(arguments.file, **options)


def _file_request(
    arguments: Namespace, output_suffixes: tuple[str, ...] = TABLES, plot_suffixes: tuple[str, ...] = PICTURES
) -> FileRequest:
    return FileRequest(
        output=_target("--output", arguments.output, output_suffixes),
        plot=_target("--plot", arguments.plot, plot_suffixes),
        source=_source(arguments),
        axial=arguments.axial,
        body=_body(arguments),
        has_lengths_in_km=_has_lengths_in_km(arguments),
        kernel=arguments.kernel,
        engine=arguments.engine,
    )


def _auto(arguments: Namespace) -> Auto | None:
    """Refuse the options that contradict --auto, or that need it."""
    if not arguments.auto:
        for name in ("n_clusters", "min_cluster_size", "no_background", "scale"):
            if getattr(arguments, name):
                raise ValueError(f"--{name.replace('_', '-')} needs --auto")
        return None
    contradictions = {
        "--bandwidth": (arguments.has_chosen_bandwidth, "gives each cluster a bandwidth of its own"),
        "--blurring": (arguments.blurring, "does not move the points"),
        f"--kernel {arguments.kernel}": (arguments.kernel != "von_mises", "uses the von Mises kernel"),
        f"--engine {arguments.engine}": (arguments.engine != "auto", "chooses how to compute its sums"),
    }
    for option, (is_given, reason) in contradictions.items():
        if is_given:
            raise ValueError(f"--auto {reason}, so {option} cannot go with it; drop one of them")
    return Auto(arguments.n_clusters, arguments.min_cluster_size, not arguments.no_background, arguments.scale)


def _cluster(arguments: Namespace) -> Request:
    return ClusterRequest(
        **vars(_file_request(arguments, plot_suffixes=(*PICTURES, PAGE))),
        auto=_auto(arguments),
        bandwidth=arguments.bandwidth,
        has_chosen_bandwidth=arguments.has_chosen_bandwidth,
        blurring=arguments.blurring,
        significance=arguments.significance,
        modes=_target("--modes", arguments.modes, TABLES),
        json=arguments.json,
    )


def _density(arguments: Namespace) -> Request:
    return DensityRequest(
        **vars(_file_request(arguments)),
        bandwidth=arguments.bandwidth,
        shares=tuple(arguments.regions or ()),
        at=arguments.at,
        grid_degrees=arguments.grid,
    )


def _ridges(arguments: Namespace) -> Request:
    return RidgesRequest(
        **vars(_file_request(arguments)),
        bandwidth=arguments.bandwidth,
        dimension=arguments.dimension,
        threshold=arguments.threshold,
    )


def _scan(arguments: Namespace) -> Request:
    limits = None
    if arguments.range:
        low, high = (length.radians(_body(arguments)) for length in arguments.range)
        if low >= high:
            raise ValueError("--range must go from a lower bandwidth to a higher one")
        limits = low, high
    return ScanRequest(
        **vars(_file_request(arguments, PLAIN_TABLES)),
        limits=limits,
        steps=arguments.steps,
        selectors=tuple(arguments.selectors),
    )


def _simulate(arguments: Namespace) -> Request:
    if arguments.mean and (arguments.clusters or arguments.q or len({len(mean) for mean in arguments.mean}) > 1):
        raise ValueError("every --mean needs the same number of values, and --clusters and --q do not go with it")
    return SimulateRequest(
        output=_target("--output", arguments.output, TABLES),
        n=arguments.n,
        means=arguments.mean,
        clusters=arguments.clusters,
        q=arguments.q,
        kappas=arguments.kappa,
        weights=arguments.weights,
        seed=arguments.seed,
    )
