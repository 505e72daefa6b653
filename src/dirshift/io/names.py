"""What column names say: which coordinate they hold, and in what unit."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from .._base.errors import InputError

_EPOCH = r"(?:[jb]?(?:2000|1950)|icrs|deg|rad)*"
_ROLES = {
    "lon": r"([a-z]*?)(?:longitudes?|longitud)|([a-z]{0,4}?)(?:long?|lng)(?:deg|dd|rad)?"
    r"|l(?:ä|ae)nge(?:ngrad)?|(ev|st)lo",
    "lat": r"([a-z]*?)(?:latitudes?|latitud)|([a-z]{0,4}?)lat(?:deg|dd|rad)?|breite(?:ngrad)?|(ev|st)la",
    "ra": rf"(?:ra|rightascension|alpha){_EPOCH}",
    "dec": rf"(?:de|decl?|declination|delta){_EPOCH}",
    "azimuth": r"azi?|azim|azimuth|trend",
    "plunge": r"incl?|inclination|plunge",
    "angle": r"angles?|theta|phase|dir|direction|w(?:ind)?dir(?:ection)?|wd|bearing|heading|orientation",
}
_PAIRS = (("lon", "lat", "globe"), ("ra", "dec", "sky"), ("azimuth", "plunge", "lines"), ("dec", "plunge", "lines"))
_UNITS = {
    "degrees": {"deg", "degs", "degree", "degrees", "dd", "degt", "decimal"},
    "radians": {"rad", "radian", "radians"},
    "hours": {"h", "hr", "hrs", "hour", "hours"},
}
_SIDES = {"n", "e", "s", "w", "north", "east", "south", "west"}
_NOT_A_PLACE = {"err", "error", "errors", "sigma", "unc", "uncertainty", "std", "pm", "corr"}


class MissingColumn(InputError):
    """A column that was asked for is not in the table."""


class Name(NamedTuple):
    """`Center_Latitude (deg)` has the role "lat", the stem "center" and the unit "degrees"."""

    role: str | None
    stem: str
    unit: str | None
    reversed: bool  # counts west or south as positive


class Choice(NamedTuple):
    """Columns that hold directions of one kind: "globe", "sky", "lines", "circle" or "vector"."""

    kind: str
    columns: tuple[int, ...]


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text).lower())


@lru_cache(maxsize=4096)
def parse(name: str, unit_cell: str = "") -> Name:
    bare = re.sub(r"[(\[].*?[)\]]", " ", name[:200])
    words = _words(re.sub(r"(?i)right[ _-]ascension", "ra", re.sub(r"(?i)\br\.a\.", "ra", bare)))
    everything = set(_words(f"{name[:200]} {unit_cell}"))
    # "h:m:s" is a format, in which "s" is not south.
    sexagesimal = {"m", "s"} <= everything
    unit = next((unit for unit, spellings in _UNITS.items() if everything & spellings), None)
    if not _NOT_A_PLACE.intersection(words) and not re.match(r"[a-z]_(RA|DE)", name):
        for role, pattern in _ROLES.items():
            for index, word in enumerate(words):
                if match := re.fullmatch(pattern, word):
                    noise = _SIDES.union(*_UNITS.values())
                    stem = [
                        *filter(None, match.groups()),
                        *(w for w in words[:index] + words[index + 1 :] if w not in noise),
                    ]
                    backwards = {"lon": {"w", "west"}, "lat": {"s", "south"}}.get(role, set())
                    flipped = bool(everything & backwards) and not everything & {"n", "e", "north", "east"}
                    return Name(role, " ".join(stem), unit, flipped and not sexagesimal)
    return Name(None, " ".join(words), unit, False)


def candidates(header: Sequence[str]) -> list[Choice]:
    """Return the sets of columns that look like directions: pairs if there are any, else x, y, z, else angles."""
    names = [parse(name) for name in header]
    having = {role: [i for i, name in enumerate(names) if name.role == role] for role in _ROLES}
    found = [
        Choice(kind, (i, j))
        for first, second, kind in _PAIRS
        for i in having[first]
        for j in having[second]
        if names[i].stem == names[j].stem
    ]
    if found:
        return sorted(found, key=lambda choice: choice.columns)
    stems = [name.stem if name.role is None else None for name in names]
    if all(stems.count(axis) == 1 for axis in "xyz"):
        return [Choice("vector", tuple(stems.index(axis) for axis in "xyz"))]
    numbered = [f"x{number + 1}" for number in range(sum(bool(re.fullmatch(r"x\d+", stem or "")) for stem in stems))]
    if len(numbered) > 2 and all(stems.count(axis) == 1 for axis in numbered):
        return [Choice("vector", tuple(stems.index(axis) for axis in numbered))]
    if having["lon"] or having["lat"] or "dip" in stems:  # half of a pair is no reason to fall back on an angle
        return []
    return [Choice("circle", (i,)) for i in sorted(having["angle"] + having["azimuth"])]


def locate(header: Sequence[str], wanted: str | int) -> int:
    """Return the index of a column given by name, in any letter case, or by number from 1."""
    text = str(wanted).strip()
    keys = (
        str.strip,
        lambda name: name.strip().casefold(),
        lambda name: re.sub(r"\s*[(\[].*", "", name).strip().casefold(),
    )
    for key in keys if isinstance(wanted, str) else ():
        matches = [i for i, name in enumerate(header) if key(name) == key(text)]
        if len(matches) > 1:
            raise ValueError(f"columns {matches[0] + 1} and {matches[1] + 1} are both named {text!r}; give a number")
        if matches:
            return matches[0]
    if text.isdecimal() and 1 <= int(text) <= len(header):
        return int(text) - 1
    raise MissingColumn(
        f"there is no column {text!r}; give a number from 1 to {len(header)}, or one of {listing(header)}"
    )


def listing(header: Sequence[str]) -> str:
    return ", ".join(repr(name[:30]) for name in header[:25]) + (", ..." if len(header) > 25 else "")
