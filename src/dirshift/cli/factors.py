"""Lengths with one value for each factor of the data: from how users write them, and back to text."""

import math
import re
from collections.abc import Sequence

import numpy as np

from .._base.bodies import Body
from .._base.durations import DAYS_PER_UNIT
from ..io.base import times
from ..io.convention import Convention
from ..io.conventions.quantity import Quantity
from ..spaces import Lengths
from .lengths import Length

CYCLE_DAYS = {"day": 1.0, "week": 7.0, "year": times.PERIODS["year"]}
# A duration is printed in the largest of these units in which it is at least 2.
PRINTED_UNITS = {unit: DAYS_PER_UNIT[unit] for unit in ("d", "h", "min", "s")}


def _directions(convention: Convention) -> Sequence[Convention]:
    return convention.angles or [convention]


def _names(convention: Convention) -> list[str]:
    factors: list[Convention | Quantity] = [*_directions(convention), *convention.quantities]
    return [_name(factor.labels) for factor in factors]


def _name(labels: Sequence[str]) -> str:
    return " and ".join(map(repr, labels)) if len(labels) <= 2 else f"{labels[0]!r} to {labels[-1]!r}"


def in_units_of_data(flag: str, lengths: Sequence[Length], convention: Convention, body: Body) -> Lengths:
    """Return radians for each direction, and each quantity's own unit. One length serves all the angles of a torus."""
    directions = _directions(convention)
    quantities = convention.quantities
    if len(lengths) == 1 + len(quantities):
        lengths = [lengths[0]] * len(directions) + list(lengths[1:])
    if len(lengths) != len(directions) + len(quantities):
        names = _names(convention)
        wanted = f"{len(names)} values, one a factor" if len(names) > 1 else "1 value"
        raise ValueError(f"{flag} needs {wanted} (for {', then '.join(names)}), but has {len(lengths)}")
    numbers = [_in_radians(length, own, body) for length, own in zip(lengths, directions, strict=False)]
    numbers += map(_in_own_unit, lengths[len(directions) :], quantities)
    return numbers if len(numbers) > 1 else numbers[0]


def _in_radians(length: Length, direction: Convention, body: Body) -> float:
    cycle = times.CYCLES.get(direction.turns[0]) if direction.kind == "circle" else None
    if length.days is not None and cycle:
        return 2 * math.pi * length.days / CYCLE_DAYS[cycle]
    return length.radians(body)


def _in_own_unit(length: Length, quantity: Quantity) -> float:
    if length.days is not None and quantity.days_per_unit:
        return length.days / quantity.days_per_unit
    if length.unit and length.unit not in re.findall(r"[a-z]+", quantity.labels[0].lower()):
        advice = "a time, as in 4d" if quantity.days_per_unit else "a plain number, since its unit is not known"
        raise ValueError(f"{length} does not suit column {quantity.labels[0]!r}; give {advice}")
    return length.value


def told(lengths: Lengths, convention: Convention, radius_km: float | None) -> list[str]:
    """Return a phrase for the length in each factor, such as "4 d in 'time'"."""
    numbers = np.ravel(lengths).tolist()
    count = len(_directions(convention))
    texts = [f"{radians:.6g} ({_as_arc(radians, radius_km)})" for radians in numbers[:count]]
    texts += map(_as_amount, numbers[count:], convention.quantities)
    return (
        texts
        if len(texts) == 1
        else [f"{text} in {name}" for text, name in zip(texts, _names(convention), strict=True)]
    )


def in_brief(lengths: Lengths, convention: Convention, radius_km: float | None) -> str:
    """Return the lengths as a user could type them, to three digits."""
    numbers = np.ravel(lengths).tolist()
    count = len(_directions(convention))
    size, unit = (radius_km, "km") if radius_km else (math.degrees(1), "deg")
    arcs = [f"{_rounded(radians * size, 3)}{unit}" for radians in numbers[:count]]
    amounts = [_as_amount(number, own, 3) for number, own in zip(numbers[count:], convention.quantities, strict=True)]
    return ",".join(arcs + amounts).replace(" ", "")


def _as_arc(radians: float, radius_km: float | None) -> str:
    return f"{math.degrees(radians):.3g} deg" + (f", {radians * radius_km:.4g} km" if radius_km else "")


def _as_amount(length: float, quantity: Quantity, digits: int = 6) -> str:
    if not (quantity.notation and quantity.days_per_unit):
        return _rounded(length, digits)
    days = length * quantity.days_per_unit
    unit = next((unit for unit, size in PRINTED_UNITS.items() if days >= 2 * size), "s")
    return f"{_rounded(days / PRINTED_UNITS[unit], digits)} {unit}"


def _rounded(number: float, digits: int) -> str:
    """Round to `digits` significant digits, with no exponent for a number in the thousands."""
    return f"{float(f'{number:.{digits}g}'):g}"
