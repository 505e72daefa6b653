"""The command's arguments. This module loads nothing heavy, so that --help answers at once."""

import argparse
import math
import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NoReturn

from .. import __version__
from .._base.durations import DAYS_PER_UNIT
from .console import printable
from .lengths import Length
from .outputs import PAGE, PICTURES, PLAIN_TABLES, TABLES, Target

# The library has these lists too, but would take a second to load. A test keeps them equal.
SELECTORS = ("rot", "lcv", "lscv", "ami", "emi", "gradient", "stable")
KERNELS = ("von_mises", "epanechnikov", "biweight", "softplus")
ENGINES = ("auto", "exact", "fast")
UNITS = ("degrees", "radians", "hours", "nmea")
UNIFORMITY_TESTS = ("gine", "rayleigh", "bingham", "watson_u2")
TWO_SAMPLE_TESTS = ("energy", "watson_u2", "watson_f")
CYCLES = ("day", "week", "year")
LENGTH_UNITS = ("", "deg", "°", "km", *DAYS_PER_UNIT)
MAX_SCAN_STEPS = 1000
# The two sections of the help that argparse makes by itself.
POSITIONAL = "positional arguments"
OPTIONS = "options"

_EXAMPLES = {
    "cluster": """\
  dirshift cluster quakes.csv --auto --output labelled.csv --plot map.png
  dirshift cluster quakes.csv --bandwidth 300km --significance 0.05
  dirshift cluster quakes.csv --with time --auto --plot sequences.html
  dirshift cluster protein.csv --angle phi,psi --bandwidth 15deg
  dirshift cluster wind.txt --angle WDIR --bandwidth stable --plot rose.png
  dirshift cluster folds.csv --azimuth trend --plunge plunge --axial --auto --n-clusters 3
  dirshift cluster turtles.csv --angle heading --mixture --by species""",
    "compare": """\
  dirshift compare traps.csv --angle time --by species --plot activity.png
  dirshift compare sites.csv --by polarity --flip r --plot reversal.png""",
    "density": """\
  dirshift density quakes.csv --output grid.csv --plot density.png
  dirshift density quakes.csv --at stations.csv --output at_stations.csv
  dirshift density quakes.csv --regions 50,90 --output regions.geojson""",
    "ridges": "  dirshift ridges quakes.csv --bandwidth 0.1 --output ridges.geojson --plot ridges.png",
    "scan": "  dirshift scan quakes.csv --range 200km 3000km --plot tree.png",
    "simulate": """\
  dirshift simulate --output points.csv
  dirshift simulate --mean 10 50 --mean -70 -30 --kappa 40 --n 500 --output two.csv""",
}


class Parser(argparse.ArgumentParser):
    """A parser that lists its commands and options for the manual. The lists of argparse itself are private."""

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        super().__init__(*arguments, **keywords)
        self.commands: dict[str, Parser] = {}
        self.sections: dict[str, list[argparse.Action]] = {POSITIONAL: [], OPTIONS: []}

    def section(self, title: str, is_exclusive: bool = False) -> Callable[..., None]:
        """Return a function like `add_argument` for one section of the help."""
        group = self if title in (POSITIONAL, OPTIONS) else self.add_argument_group(title)
        add_argument = group.add_mutually_exclusive_group().add_argument if is_exclusive else group.add_argument
        actions = self.sections.setdefault(title, [])
        return lambda *flags, **settings: actions.append(add_argument(*flags, **settings))

    def add_target(self, flag: str, suffixes: tuple[str, ...], help: str) -> None:
        """Add an option that names a file to write."""
        self.section(OPTIONS)(flag, type=partial(Target, flag, suffixes=suffixes), metavar="FILE", help=help)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"dirshift: error: {printable(message)}\nSee '{self.prog} --help'.\n")


class _StoreChosen(argparse.Action):
    """Also records that the option was given, even if with its default value."""

    def __call__(self, parser: Any, namespace: argparse.Namespace, value: Any, option: Any = None) -> None:
        setattr(namespace, self.dest, value)
        setattr(namespace, f"has_chosen_{self.dest}", True)


def _number(wanted: str, test: Callable[[float], bool], kind: Any = float) -> Callable[[str], Any]:
    def convert(text: str) -> Any:
        try:
            if test(value := kind(text)) and math.isfinite(value):
                return value
        except (ValueError, OverflowError):
            pass
        raise argparse.ArgumentTypeError(f"{text!r} is not {wanted}")

    return convert


_positive = _number("a positive number", lambda value: value > 0)
_count = _number("a whole number above 0", lambda value: value > 0, int)
_whole = _number("a whole number of 0 or more", lambda value: value >= 0, int)
_finite = _number("a number", lambda _: True)
_level = _number("strictly between 0 and 1", lambda value: 0 < value < 1)
_share = _number("at least 0 and below 1", lambda value: 0 <= value < 1)
_scan_steps = _number(f"from 2 to {MAX_SCAN_STEPS}", lambda value: 2 <= value <= MAX_SCAN_STEPS, int)


def _period(text: str) -> float | str:
    number = _number(f"a positive number, or one of {', '.join(CYCLES)}", lambda value: value > 0)
    return text.lower() if text.lower() in CYCLES else number(text)


def _length(text: str) -> Length:
    match = re.fullmatch(r"\s*(\d+\.?\d*|\.\d+)(e[+-]?\d+)?\s*([a-z°]*)\s*", text.lower())
    if not match or match[3] not in LENGTH_UNITS or not 0 < (value := float(match[1] + (match[2] or ""))) < math.inf:
        raise argparse.ArgumentTypeError(f"{text!r} is not a positive length such as 0.1, 5deg, 300km or 4d")
    return Length(value, match[3].replace("°", "deg"))


def _lengths(text: str) -> tuple[Length, ...]:
    return tuple(map(_length, text.split(",")))


def _steps(text: str) -> tuple[Length, ...]:
    return tuple(Length(0, "") if part.strip().lower() in ("0", "none") else _length(part) for part in text.split(","))


def _bandwidth(text: str) -> str | tuple[Length, ...]:
    if any(part.strip() in SELECTORS for part in text.lower().split("*")):
        return text.lower().strip()  # a selector, or a multiple of one
    try:
        return _lengths(text)
    except argparse.ArgumentTypeError as error:
        raise argparse.ArgumentTypeError(f"{error}, or one of {', '.join(SELECTORS)}") from None


def _shares(text: str) -> list[float]:
    percent = _number("a percentage strictly between 0 and 100", lambda value: 0 < value < 100)
    return sorted({percent(part.strip().removesuffix("%")) / 100 for part in text.split(",")})


def _selectors(text: str) -> list[str]:
    names = [] if text == "none" else text.split(",")
    if unknown := set(names) - set(SELECTORS):
        raise argparse.ArgumentTypeError(f"unknown selector {min(unknown)!r}; choose from {', '.join(SELECTORS)}")
    return names


def _add_reading(parser: Parser, has_factors: bool) -> None:
    add = parser.section(POSITIONAL)
    add("file", metavar="FILE", help="a table, workbook, GIS file or catalogue; - is standard input")
    add = parser.section("reading (a COLUMN is a name, or a number from 1)")
    add("--lon", metavar="COLUMN", help="longitude or right ascension")
    add("--lat", metavar="COLUMN", help="latitude or declination")
    add("--colatitude", metavar="COLUMN", help="angle from the pole, with --lon, or from the zenith, with --azimuth")
    add("--geometry", metavar="COLUMN", help="points in WKT or WKB")
    add("--angle", metavar="COLUMN", help="directions on the circle, or times; several, as in phi,psi, make a torus")
    add(
        "--period", type=_period, help="a full turn of --angle, as in 24 for hours; or day, week or year (default: 360)"
    )
    add("--azimuth", metavar="COLUMN", help="clockwise from north")
    add("--plunge", metavar="COLUMN", help="of lines, below the horizon")
    add("--elevation", metavar="COLUMN", help="angle above the horizon")
    add("--strike", metavar="COLUMN", help="of planes, by the right-hand rule unless the dip has a quadrant")
    add("--dip-direction", metavar="COLUMN", help="of planes, in place of --strike")
    add("--dip", metavar="COLUMN", help="of planes, as in 45 or 45NW")
    add("--vector", metavar="COLUMN", nargs="+", help="components, as in x,y,z or 2-385; or one column of lists")
    if has_factors:
        linear = "a linear factor, such as a time or a speed; repeat it for more. pmra,pmdec is one factor"
        add("--with", dest="with_", metavar="COLUMN", action="append", default=[], help=linear)
    add("--weights", metavar="COLUMN", help="relative weights")
    add("--where", metavar="TEST", action="append", default=[], help="use only rows that pass, as in 'mag >= 5'")
    add("--table", help="which table or sheet, if there are several")
    add("--unit", choices=UNITS, help="of plain numbers, if the header does not say")
    add("--normalize", action="store_true", help="accept vectors of any length")
    add("--skip-invalid", action="store_true", help="skip unreadable or impossible rows rather than stop")
    add("--encoding", help="of the text, if it is guessed wrongly")
    lines = _number("a whole number of 0 or more", lambda count: count >= 0, int)
    add("--skip-lines", type=lines, default=0, metavar="N", help="pass over so many lines at the top of a text table")


def _add_body(add: Callable[..., None]) -> None:
    names = "earth (with coastlines), sky, moon, a planet, or any other name (default: the file's, or else earth)"
    add("--body", action=_StoreChosen, default="earth", help=names)
    add("--radius", type=_positive, metavar="KM", help="of the sphere (default: that of --body, if it is known)")
    add("--axial", action="store_true", help="opposite directions mean the same")


def _add_input(parser: Parser, bandwidth: bool = True, page: bool = False) -> None:
    _add_reading(parser, has_factors=bandwidth)
    add = parser.section("smoothing")
    if bandwidth:
        parser.set_defaults(has_chosen_bandwidth=False)
        add(
            "--bandwidth",
            action=_StoreChosen,
            type=_bandwidth,
            default="rot",
            help=f"h, 5deg or 300km; one a factor, as in 300km,4d; one of {', '.join(SELECTORS)}; "
            "or a multiple such as '0.5*rot' (default: rot)",
        )
    _add_body(add)
    add("--kernel", choices=KERNELS, default="von_mises", help="(default: von_mises)")
    add("--engine", choices=ENGINES, default="auto", help="how to compute the sums (default: auto)")
    or_page = "; or .html, a page to explore in a browser" * page
    suffixes = (*PICTURES, PAGE) if page else PICTURES
    parser.add_target("--plot", suffixes, f"draw a picture: .png, .pdf, .svg or .jpg{or_page}")


def _add_cluster(parser: Parser) -> None:
    add = parser.section("clusters at every scale")
    add("--auto", action="store_true", help="find the significant clusters and the background, with no bandwidth")
    add("--n-clusters", type=_count, metavar="N", help="merge down to N clusters, or add the next most prominent modes")
    add("--min-cluster-size", type=_count, metavar="ROWS", help="drop smaller clusters")
    add("--no-background", action="store_true", help="give every row a cluster, and none the label -1")
    add("--scale", type=_lengths, help="lengths that count as equally far, as in 100km,2d (default: from the data)")
    add("--rounding", type=_steps, help="the step that rows were rounded to, as in 10deg, or none (default: from ties)")
    add = parser.section("mixtures")
    add("--mixture", action="store_true", help="fit a mixture, with the count by BIC or by --n-clusters")
    add("--background", action="store_true", help="add a uniform component, whose rows get the label -1")
    _add_input(parser, page=True)
    parser.add_target("--output", TABLES, "every row with its cluster: .csv, .parquet or .geojson")
    parser.add_target("--modes", TABLES, "the table of modes: .csv, .parquet or .geojson")
    add = parser.section(OPTIONS)
    add("--json", action="store_true", help="print the modes as JSON")
    add("--by", metavar="COLUMN", help="cluster each group of rows apart; labels start from 0 in each")
    add("--blurring", action="store_true", help="use blurring mean shift")
    tested = "test the modes, and merge those that fail (default: 0.05 with --auto, else no test)"
    add("--significance", type=_level, metavar="LEVEL", help=tested)


def _add_compare(parser: Parser) -> None:
    add = parser.section("groups")
    add("--by", metavar="COLUMN", required=True, help="the name of each row's group")
    add("--flip", metavar="GROUP", help="reverse this group's directions, which makes it the reversal test")
    add("--test", choices=TWO_SAMPLE_TESTS, help="of each pair (default: energy, or watson_f with --flip)")
    add("--uniformity", choices=UNIFORMITY_TESTS, default="gine", help="the test of each group (default: gine)")
    add("--bandwidth", type=_bandwidth, help="for the overlap: h, 5deg, 1h or a selector (default: from each group)")
    _add_reading(parser, has_factors=False)
    _add_body(parser.section("the sphere"))
    parser.add_target("--plot", PICTURES, "draw the groups together: .png, .pdf, .svg or .jpg")
    parser.add_target("--output", PLAIN_TABLES, "the table of groups: .csv or .parquet")
    parser.add_target("--pairs", PLAIN_TABLES, "the table of pairs: .csv or .parquet")
    parser.section(OPTIONS)("--json", action="store_true", help="print both tables as JSON")


def _add_density(parser: Parser) -> None:
    _add_input(parser)
    parser.add_target("--output", TABLES, "the density, or the regions: .csv, .parquet or .geojson")
    add = parser.section(OPTIONS)
    add("--regions", type=_shares, metavar="PERCENTS", help="regions that hold these shares of the data, as in 50,90")
    add = parser.section(OPTIONS, is_exclusive=True)
    add("--at", metavar="FILE", help="evaluate at the points of this file rather than on a grid")
    add("--grid", type=_positive, metavar="DEGREES", help="spacing of a grid over the whole circle or sphere")


def _add_ridges(parser: Parser) -> None:
    _add_input(parser)
    parser.add_target("--output", TABLES, "the ridges: .csv, .parquet or .geojson")
    add = parser.section(OPTIONS)
    add("--dimension", type=_whole, default=1, help="of the ridges (default: 1)")
    sparsest = "of the data, sparsest first, not to start from (default: 0.05)"
    add("--threshold", type=_share, default=0.05, metavar="SHARE", help=sparsest)


def _add_scan(parser: Parser) -> None:
    _add_input(parser, bandwidth=False)
    parser.add_target("--output", PLAIN_TABLES, "every mode at every bandwidth: .csv or .parquet")
    add = parser.section(OPTIONS)
    limits = "of bandwidths (default: around the selectors' choices)"
    add("--range", type=_length, nargs=2, metavar=("LOW", "HIGH"), help=limits)
    add("--steps", type=_scan_steps, default=30, help="bandwidths to try (default: 30)")
    marked = "to mark, as in rot,stable or none (default: all)"
    add("--selectors", type=_selectors, default=SELECTORS, metavar="NAMES", help=marked)


def _add_simulate(parser: Parser) -> None:
    parser.add_target("--output", TABLES, ".csv, .parquet or .geojson (default: CSV on standard output)")
    add = parser.section(OPTIONS)
    add("--n", "-n", type=_count, default=1000, help="points (default: 1000)")
    add(
        "--mean", type=_finite, nargs="+", action="append", metavar="X", help="an angle, LON LAT or a vector; repeat it"
    )
    add("--clusters", type=_count, help="the number of random means (default: the paper's three)")
    add("--q", type=_count, help="dimension of the sphere, for random means (default: 2)")
    add("--kappa", type=_finite, nargs="+", help="concentrations, one for all or one each")
    add("--weights", type=_finite, nargs="+", help="relative weights of the components")
    add("--seed", type=_whole, default=0, help="(default: 0)")


_COMMANDS = {
    "cluster": ("find the modes, and the cluster of each row", _add_cluster),
    "compare": ("summarise groups of rows, and test whether they differ", _add_compare),
    "density": ("estimate the density, and the regions where it is highest", _add_density),
    "ridges": ("find the lines along which the data lies", _add_ridges),
    "scan": ("follow the modes over a range of bandwidths", _add_scan),
    "simulate": ("draw labelled points from a von Mises-Fisher mixture", _add_simulate),
}


def make_parser() -> Parser:
    style: dict[str, Any] = {"formatter_class": argparse.RawDescriptionHelpFormatter, "allow_abbrev": False}
    examples = "\n".join(text.splitlines()[0] for text in _EXAMPLES.values())
    description = "Find clusters in directional data."
    parser = Parser("dirshift", description=description, epilog=f"examples:\n{examples}", **style)
    parser.add_argument("--version", action="version", version=f"dirshift {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, (summary, add_options) in _COMMANDS.items():
        command = commands.add_parser(
            name,
            prog=f"dirshift {name}",
            usage=f"dirshift {name} {'' if name == 'simulate' else 'FILE '}[options]",
            help=summary,
            description=summary,
            epilog=f"examples:\n{_EXAMPLES[name]}",
            **style,
        )
        add_options(command)
        parser.commands[name] = command
    return parser


def parse(arguments: Sequence[str] | None) -> argparse.Namespace:
    """Return the parsed arguments, or exit with the help or a mistake."""
    return make_parser().parse_args(arguments)


def given(arguments: argparse.Namespace, *names: str) -> list[Any]:
    """Return the values of those of these options that the command has, and that were given."""
    return [value for name in names if (value := getattr(arguments, name, None))]
