"""Which columns hold directions, to judge by their names alone.

The text formats use this to recognise a header, and the reader to choose columns when the user names none.
"""

import re
from collections import defaultdict
from enum import IntEnum
from typing import NamedTuple

from .names import Names
from .table import Choice

# Minimum number of columns in a numbered vector, such as x1, x2, x3.
MIN_COMPONENTS = 3
# Maximum number of columns in a table whose times are read by default.
MAX_WIDTH_FOR_TIMES = 2
_NUMBERED = re.compile(r"(x|e|v|d|f|dim|emb|embedding|vec|vector|feat|feature|pc|) ?(\d{1,6})")
_LIST_NAMES = {"embedding", "embeddings", "emb", "vector", "vectors", "vec"}
_AMBIGUOUS_GEOMETRY_NAMES = {"shape", "point", "location", "position", "coordinates"}
# Beside a column with one of these roles, an angle is probably half of a pair.
_PAIRED_ROLES = ("lon", "lat", "colatitude", "plunge", "dip", "zenith", "takeoff")


class Rank(IntEnum):
    """The priority of a set of columns. By default, the reader takes the set with the lowest value."""

    USUAL_PAIR = 0
    COMPONENTS = 1
    OTHER_PAIR = 2
    ANGLE = 3
    LAST_RESORT = 4  # a time, or a vector with an uninformative name
    GUESS = 5  # suggested in messages, but never taken by default


class Candidate(NamedTuple):
    choice: Choice
    rank: Rank


Matches = list[tuple[tuple[int, ...], Rank]]


def candidates(names: Names) -> list[Candidate]:
    """Return the sets of columns whose names suggest directions, by rank, and then in the order listed here."""

    def pairs(first: str, second: str, rank: Rank) -> Matches:
        """Match two roles whose names share a stem, as in event_lon and event_lat."""
        return [(pair, rank) for pair in names.pairs(first, second)]

    def pairs_or_guess(first: str, second: str, rank: Rank) -> Matches:
        """Do the same, or else match the only column of each role."""
        firsts, seconds = names.having(first), names.having(second)
        guess: Matches = [((*firsts, *seconds), Rank.GUESS)] if len(firsts) == len(seconds) == 1 else []
        return pairs(first, second, rank) or guess

    def of_kind(kind: str, matches: Matches) -> Matches:
        return [(pair, rank) for pair, rank in matches if lon_lat_kind(names, pair) == kind]

    usual, other, guess = Rank.USUAL_PAIR, Rank.OTHER_PAIR, Rank.GUESS
    by_kind = {
        "globe": of_kind("globe", pairs_or_guess("lon", "lat", usual)),
        "sky": pairs("ra", "dec", usual),
        "galactic": of_kind("galactic", pairs("lon", "lat", usual)) + pairs("l", "b", other),
        "ecliptic": of_kind("ecliptic", pairs("lon", "lat", usual)) + pairs("lambda", "beta", other),
        "colatitude": pairs_or_guess("lon", "colatitude", usual) + _spherical_coordinates(names),
        "lines": pairs_or_guess("azimuth", "plunge", usual)
        + pairs("dec", "plunge", usual)  # magnetic declination and inclination
        + pairs("angle", "plunge", guess)
        + pairs("azimuth", "dip", guess),  # drill holes have a dip, but so do planes
        "elevation": pairs_or_guess("azimuth", "elevation", other),
        "zenith": pairs_or_guess("azimuth", "zenith", other) + pairs("azimuth", "colatitude", other),
        "strike": pairs_or_guess("strike", "dip", other),
        "dip_direction": pairs_or_guess("dip_direction", "dip", other)
        + pairs("azimuth", "dip", guess)
        + pairs("angle", "dip", guess),
        "geometry": _geometries(names),
        "circle": _angles(names) + _times(names),
        "torus": _dihedral_angles(names),
        "vector": _vectors(names),
    }
    found = [Candidate(Choice(kind, columns), rank) for kind, matches in by_kind.items() for columns, rank in matches]
    return sorted(found, key=lambda candidate: candidate.rank)


def lon_lat_kind(names: Names, pair: tuple[int, ...]) -> str:
    """Return the kind of a longitude and a latitude: "globe", unless their names indicate another."""
    lon, lat = (names[column] for column in pair)
    if lat.role == "colatitude":
        return "colatitude"
    if lon.role == "ra":
        return "sky"
    if (lon.role, lat.role) == ("l", "b") or (lon.role == "lon" and re.search(r"^g$|\bgal(actic)?\b", lon.stem)):
        return "galactic"
    # VizieR's ELON is ecliptic. But beside a station's SLON, it is an event's.
    is_alone = all(names[column].stem in ("e", "g") for column in names.having("lon"))
    is_ecliptic = re.search(r"\becl(iptic)?\b", lon.stem) or (lon.stem == "e" and is_alone)
    if (lon.role, lat.role) == ("lambda", "beta") or (lon.role == "lon" and is_ecliptic):
        return "ecliptic"
    return "globe"


def _theta_and_phi(names: Names) -> list[tuple[int, int]]:
    thetas = [column for column in names.having("angle") if "theta" in names[column].words]
    return list(zip(thetas, names.having("phi"), strict=False))


def _spherical_coordinates(names: Names) -> Matches:
    phis = names.exactly("phi")[:1]
    matches: Matches = [((phi, column), Rank.OTHER_PAIR) for phi in phis for column in names.having("colatitude")]
    for theta, phi in _theta_and_phi(names):  # physicists and mathematicians swap these
        matches += [((phi, theta), Rank.GUESS), ((theta, phi), Rank.GUESS)]
    return matches


def _geometries(names: Names) -> Matches:
    return [
        ((column,), Rank.GUESS if _AMBIGUOUS_GEOMETRY_NAMES.intersection(names[column].words) else Rank.OTHER_PAIR)
        for column in names.having("geometry")
    ]


def _angles(names: Names) -> Matches:
    thetas = {theta for theta, _ in _theta_and_phi(names)}
    paired_azimuths = names.having("azimuth") if names.having("elevation", "phi") else []
    has_half_a_pair = bool(names.having(*_PAIRED_ROLES))
    return [
        ((column,), Rank.GUESS if has_half_a_pair or column in paired_azimuths else Rank.ANGLE)
        for column in names.having("angle", "azimuth", "dip_direction")
        if column not in thetas
    ]


def _times(names: Names) -> Matches:
    is_default = len(names.all) <= MAX_WIDTH_FOR_TIMES and not names.having(*_PAIRED_ROLES)
    return [((column,), Rank.LAST_RESORT if is_default else Rank.GUESS) for column in names.having("clock")]


def _dihedral_angles(names: Names) -> Matches:
    pairs = zip(names.exactly("phi"), names.exactly("psi"), strict=False)
    if names.exactly("theta"):  # these may be Euler angles
        return [(pair, Rank.GUESS) for pair in pairs]
    # If the table has exactly one other column of angles, that takes priority.
    return [(pair, Rank.LAST_RESORT if len(_angles(names)) == 1 else Rank.OTHER_PAIR) for pair in pairs]


def _vectors(names: Names) -> Matches:
    """Match x, y and z; or else columns that are numbered from 0 or 1, and columns that are named as lists."""
    axes = [[column for column, name in enumerate(names.all) if name.words == (axis,)] for axis in "xyz"]
    if all(len(columns) == 1 for columns in axes):
        return [(tuple(columns[0] for columns in axes), Rank.COMPONENTS)]
    by_prefix = defaultdict(list)
    for column, name in enumerate(names.all):
        if match := _NUMBERED.fullmatch(" ".join(name.words)):
            by_prefix[match[1]].append((int(match[2]), column))
    matches: Matches = []
    for prefix, numbered in by_prefix.items():
        numbers, columns = zip(*sorted(numbered), strict=True)
        is_consecutive = numbers == tuple(range(numbers[0], numbers[0] + len(numbers)))
        if len(numbers) >= MIN_COMPONENTS and numbers[0] <= 1 and is_consecutive:
            matches.append((columns, Rank.COMPONENTS if prefix == "x" else Rank.LAST_RESORT))
    lists = [column for column, name in enumerate(names.all) if _LIST_NAMES.intersection(name.words[-1:])]
    return matches + [((column,), Rank.LAST_RESORT) for column in lists]
