"""What column names say: which coordinate they hold, and in what unit."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

from ..._base.errors import InputError
from .limits import MAX_COLUMNS

_EPOCH = r"(?:[jb]?(?:2000|1950)|icrs|deg|rad|j)*"
_FRAME = r"(geo|app|hel|obs|topo|cen|ctr|mean)"  # as in RAgeo, of a meteor's radiant
# A name has the first role that matches any of its words. Text captured by a group is added to its stem.
_ROLES = {
    "colatitude": r"colat(?:itude)?|polarangle",
    "lon": r"([a-z]*?)(?:longitudes?|longitud)(?:e[67])?|([a-z]{0,4}?)(?:long?|lng)(?:deg|dd|rad)?"
    r"|l(?:ä|ae)nge(?:ngrad)?|(ev|st)lo",
    "lat": r"([a-z]*?)(?:latitudes?|latitud)(?:e[67])?|([a-z]{0,4}?)lat(?:deg|dd|rad)?|breite(?:ngrad)?|(ev|st)la",
    "ra": rf"(?:ra|rightascension|alpha){_EPOCH}|rah|ra{_FRAME}",
    "dec": rf"(?:de|decl?|declination|delta){_EPOCH}|ded|dec?{_FRAME}",
    "dip_direction": r"dip(?:dir(?:ection)?|azi?(?:muth)?|quad(?:rant)?|sense)(\d?)|ddir|quad(?:rant)?",
    "azimuth": r"azi?|azim|azimuth|trend",
    "plunge": r"incl?|inclination|plunge|plg",
    "strike": r"(?:strike|stk)(\d?)|str(\d)",
    "dip": r"dip(\d?)",
    "zenith": r"zen(?:ith)?|sza|za|zd",
    "takeoff": r"takeoff",
    "elevation": r"el|elev|elevation|alt|altitude",
    "angle": r"angles?|theta|phase|dir|direction|w(?:ind)?dir(?:ection)?|wd|bearing|heading|orientation|drct",
    "phi": r"phi",
    "l": r"l|lii",
    "b": r"b|bii",
    "lambda": rf"lambda|lam(?:bda)?{_FRAME}",
    "beta": rf"beta|beta?{_FRAME}",
    "speed": r"(?:w|wind)?(?:speed|spd)\w*|ws\d*|sknt|sped|ff|vel(?:ocity)?|mph|kph|kmh|knots|kts?",
    "clock": r"time|clock|tod|hours?|hr",
    "geometry": r"geom(?:etry)?|wk[tb]|shape|point|location|position|coordinates",
}
_PATTERNS = {role: re.compile(pattern) for role, pattern in _ROLES.items()}
# Names of two words, and how they are joined into one.
_COMPOUNDS = {
    r"\bright ascension\b|\br a\b": "ra",
    r"\bco (?=lat)": "co",
    r"\bpolar angle\b": "polarangle",
    r"\bdip (?=(dir|direction|azi?|azimuth|quad|quadrant|sense)\d?\b)": "dip",
    r"\bdirection of dip\b": "dipdirection",
}
_UNITS = {
    "degrees": {"deg", "degs", "degree", "degrees", "dd", "degt", "decimal"},
    "radians": {"rad", "radian", "radians"},
    "hours": {"h", "hr", "hrs", "hour", "hours"},
}
_LENGTHS = {"m", "km", "ft", "metres", "meters", "feet", "masl"}
_SIDES = frozenset({"n", "e", "s", "w", "north", "east", "south", "west"})
_IGNORED_WORDS = {"angle", "rhr"}.union(*_UNITS.values())
# In brackets, a duration such as "1 hr" is not the unit of the angle.
_DURATION = re.compile(r"(?i)\d[ -]?(h|hrs?|hours?)\b")
# The endings of the names of an angle's parts, where each has a column.
_WHOLES = re.compile(r"(.*?)(?:d|degs?|degrees?|h|hrs?|hours?)?")
_MINUTES_AND_SECONDS = (("m", "min", "mins", "minute", "minutes"), ("s", "sec", "secs", "second", "seconds"))
_UNCERTAINTY_WORDS = {"err", "error", "errors", "sigma", "unc", "uncertainty", "std", "pm", "corr"}
MAX_NAME_LENGTH = 200
MAX_LISTED = 25
# These names are reserved in tables of results.
_RESULT_COLUMNS = {"label", "size", "share", "density", "log_density", "prominence", "score", "p_value", "bandwidth"}
_RESULT_COLUMNS |= {"vector", "central_rows", "converged", "region", "q", "h", "repetition", "method"}


class MissingColumn(InputError):
    """A column that was asked for is not in the table."""


class Name(NamedTuple):
    """`Center_Latitude (deg)` has the role "lat", the stem "center" and the unit "degrees"."""

    role: str | None
    stem: str
    unit: str | None
    reversed: bool  # counts west or south as positive
    words: tuple[str, ...]  # outside brackets


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text).lower())


@lru_cache(maxsize=2 * MAX_COLUMNS)
def _role_of(word: str) -> tuple[int, tuple[str, ...]]:
    """Return the number of a word's role, which is past the last if it has none, and what it adds to the stem."""
    for number, pattern in enumerate(_PATTERNS.values()):
        if match := pattern.fullmatch(word):
            return number, tuple(filter(None, match.groups()))
    return len(_PATTERNS), ()


@lru_cache(maxsize=2 * MAX_COLUMNS)
def parse(name: str, unit_cell: str = "", sides: frozenset[str] = _SIDES) -> Name:
    """Parse a name in which the words `sides` mean hemispheres."""
    name, unit_cell = (re.sub(r"(?<=deg)(?=[NESW]\b)", " ", text[:MAX_NAME_LENGTH]) for text in (name, unit_cell))
    plain = " ".join(_words(re.sub(r"[(\[].*?[)\]]", " ", name)))
    for compound, joined in _COMPOUNDS.items():
        plain = re.sub(compound, joined, plain)
    words = tuple(plain.split())
    everything = set(_words(_DURATION.sub(" ", f"{name} {unit_cell}"))) - (_SIDES - sides)
    unit = next((unit for unit, spellings in _UNITS.items() if everything & spellings), None)
    number, index = min(((_role_of(word)[0], index) for index, word in enumerate(words)), default=(len(_ROLES), 0))
    role = [*_ROLES, None][number]
    is_error = _UNCERTAINTY_WORDS.intersection(words) or re.match(r"[a-z]_(RA|DE)", name)
    if role is None or is_error or (role == "elevation" and everything & _LENGTHS):
        return Name(None, plain, unit, False, words)
    others = words[:index] + words[index + 1 :]
    stem = [*_role_of(words[index])[1], *(word for word in others if word not in _IGNORED_WORDS and word not in sides)]
    backwards = {"lon": {"w", "west"}, "lat": {"s", "south"}}.get(role, set())
    is_flipped = bool(everything & backwards) and not everything & {"n", "e", "north", "east"}
    is_format = {"m", "s"} <= everything  # in "d:m:s", "s" is not south
    return Name(role, " ".join(stem), unit, is_flipped and not is_format, words)


class Names:
    """The parsed names of a header."""

    def __init__(self, header: Sequence[str], units: Sequence[str] = ()) -> None:
        cells = [(name, units[position] if position < len(units) else "") for position, name in enumerate(header)]
        self.all = [parse(*pair) for pair in cells]
        # A word of both coordinates, as in s_lat and s_lon, is not a hemisphere.
        words = [{word for name in self.all if name.role == role for word in name.words} for role in ("lon", "lat")]
        if shared := _SIDES.intersection(*words):
            self.all = [parse(*pair, _SIDES - shared) for pair in cells]
        self.continuations = _continuations(header)  # the minutes and seconds of columns
        for column in chain(*self.continuations.values(), _means_beside_modes(header)):
            self.all[column] = self.all[column]._replace(role=None)
        for column in self.continuations:
            name = self.all[column]
            unit = "hours" if name.words == ("rah",) else name.unit
            self.all[column] = name._replace(stem=name.stem.removesuffix("d").strip(), unit=unit)
        self._by_role: dict[str | None, list[int]] = defaultdict(list)
        for position, name in enumerate(self.all):
            self._by_role[name.role].append(position)

    def __getitem__(self, column: int) -> Name:
        return self.all[column]

    def having(self, *roles: str) -> list[int]:
        """Return the columns with any of these roles."""
        return sorted(column for role in roles for column in self._by_role[role])

    def exactly(self, word: str) -> list[int]:
        """Return the columns that have this one word as their name, apart from a unit."""
        return [
            column
            for column, name in enumerate(self.all)
            if word in name.words and set(name.words) - {word} <= _IGNORED_WORDS | _SIDES
        ]

    def pairs(self, first: str, second: str) -> list[tuple[int, int]]:
        """Return the columns of two roles that have the same stem."""
        seconds = defaultdict(list)
        for column in self.having(second):
            seconds[self[column].stem].append(column)
        return [(one, other) for one in self.having(first) for other in seconds[self[one].stem][:MAX_LISTED]]


def _means_beside_modes(header: Sequence[str]) -> list[int]:
    """In one of our own tables of modes, the points are the modes."""
    if "label" not in header or "size" not in header:
        return []
    return [column for column, name in enumerate(header) if name.startswith("mean_") and name[len("mean_") :] in header]


def _continuations(header: Sequence[str]) -> dict[int, list[int]]:
    """Return the columns of minutes, and of any seconds, by the column of degrees or hours that they follow."""
    keys = ["".join(_words(name[:MAX_NAME_LENGTH])) for name in header]
    found = {}
    for column, following in enumerate(keys[1:]):
        if not following.endswith(_MINUTES_AND_SECONDS[0]) or not (whole := _WHOLES.fullmatch(keys[column])):
            continue
        # A bare "min" means minutes only if the header has two. Beside a "max", it is a minimum.
        prefix = "" if following in _MINUTES_AND_SECONDS[0][1:] and keys.count(following) > 1 else whole[1]
        endings = [key.removeprefix(prefix) if key.startswith(prefix) else "" for key in keys[column + 1 : column + 3]]
        if endings[0] in _MINUTES_AND_SECONDS[0] and f"{prefix}max" not in keys:
            found[column] = [column + 1, column + 2] if endings[-1] in _MINUTES_AND_SECONDS[1] else [column + 1]
    return found


def bare(name: str) -> str:
    """Return a name without its unit, in lower case."""
    return " ".join(word for word in parse(name).words if word not in _LENGTHS | _IGNORED_WORDS) or name


def locate(header: Sequence[str], wanted: str | int) -> int:
    """Return the index of a column given by name, in any letter case, or by number from 1."""
    text = str(wanted).strip()
    keys = (
        str.strip,
        lambda name: name.strip().casefold(),
        lambda name: re.split(r"[(\[]", name, maxsplit=1)[0].strip().casefold(),
    )
    for key in keys if isinstance(wanted, str) else ():
        target = key(text)
        matches = [i for i, name in enumerate(header) if key(name) == target]
        if len(matches) > 1:
            raise ValueError(f"columns {matches[0] + 1} and {matches[1] + 1} are both named {text!r}; give a number")
        if matches:
            return matches[0]
    if text.isdecimal() and 1 <= int(text) <= len(header):
        return int(text) - 1
    raise MissingColumn(
        f"there is no column {text!r}; give a number from 1 to {len(header)}, or one of {listing(header)}"
    )


def column_list(text: str) -> tuple[str, ...]:
    """Expand "x,y,z" and "2-5"."""
    columns: list[str] = []
    for part in text.split(","):
        span = re.fullmatch(r"(\d{1,5})-(\d{1,5})", part)
        columns += map(str, range(int(span[1]), int(span[2]) + 1)) if span else [part]
    return tuple(columns)


def reference(header: Sequence[str], column: int) -> str | int:
    """Return what a user would give to mean this column: its name if that is plain and unique, or else its number."""
    name = header[column]
    is_plain = name.strip()[:1] not in ("", "-") and name.isprintable() and "," not in name
    return name if is_plain and [other.strip() for other in header].count(name.strip()) == 1 else column + 1


def free_name(name: str, taken: Iterable[str]) -> str:
    """Return the name, with a number after it if it is taken."""
    taken = set(taken)
    return next(option for n in range(len(taken) + 1) if (option := f"{name}_{n + 1}" if n else name) not in taken)


def keys(labels: Sequence[str], taken: Iterable[str] = ()) -> tuple[str, ...]:
    """Return the names that these columns have in a table of results."""
    found: list[str] = []
    for label in labels:
        found.append(free_name(label.strip() or "value", [*_RESULT_COLUMNS, *taken, *found]))
    return tuple(found)


def listing(header: Sequence[str]) -> str:
    return ", ".join(repr(name[:30]) for name in header[:MAX_LISTED]) + (", ..." if len(header) > MAX_LISTED else "")
