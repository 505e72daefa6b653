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


class Factors:
    """The directions of a file, and then its quantities."""

    def __init__(self, convention: Convention, body: Body) -> None:
        self.directions: Sequence[Convention] = convention.angles or [convention]
        self.quantities = convention.quantities
        self.names = [_name(own.labels) for factors in (self.directions, self.quantities) for own in factors]
        self.body = body
        self.radius_km = body.radius_km if convention.kind == "globe" else None  # only places have lengths in km

    def in_units_of_data(self, flag: str, lengths: Sequence[Length]) -> Lengths:
        """Return radians for each direction, and each quantity's own unit. One length serves all angles of a torus."""
        if len(lengths) == 1 + len(self.quantities):
            lengths = [lengths[0]] * len(self.directions) + list(lengths[1:])
        if len(lengths) != len(self.names):
            wanted = f"{len(self.names)} values, one a factor" if len(self.names) > 1 else "1 value"
            raise ValueError(f"{flag} needs {wanted} (for {', then '.join(self.names)}), but has {len(lengths)}")
        numbers = list(map(self._in_radians, lengths, self.directions))
        numbers += map(_in_own_unit, lengths[len(self.directions) :], self.quantities)
        return numbers if len(numbers) > 1 else numbers[0]

    def _in_radians(self, length: Length, direction: Convention) -> float:
        cycle = times.CYCLES.get(direction.turns[0]) if direction.kind == "circle" else None
        if length.days is not None and cycle:
            return 2 * math.pi * length.days / CYCLE_DAYS[cycle]
        return length.radians(self.body)

    def in_full(self, lengths: Lengths) -> str:
        """Return a phrase for the length in each factor, such as "4 d in 'time'"."""
        angles, amounts = np.split(np.ravel(lengths), [len(self.directions)])
        texts = [f"{radians:.6g} ({_as_arc(radians, self.radius_km)})" for radians in angles]
        texts += map(_as_amount, amounts, self.quantities)
        if len(texts) == 1:
            return texts[0]
        return "; ".join(f"{text} in {name}" for text, name in zip(texts, self.names, strict=True))

    def in_brief(self, lengths: Lengths) -> str:
        """Return the lengths as a user could type them, to three digits."""
        angles, amounts = np.split(np.ravel(lengths), [len(self.directions)])
        size, unit = (self.radius_km, "km") if self.radius_km else (math.degrees(1), "deg")
        texts = [f"{_rounded(radians * size, 3)}{unit}" for radians in angles]
        texts += [_as_amount(amount, own, 3) for amount, own in zip(amounts, self.quantities, strict=True)]
        return ",".join(texts).replace(" ", "")


def _name(labels: Sequence[str]) -> str:
    return " and ".join(map(repr, labels)) if len(labels) <= 2 else f"{labels[0]!r} to {labels[-1]!r}"


def _in_own_unit(length: Length, quantity: Quantity) -> float:
    if length.days is not None and quantity.days_per_unit:
        return length.days / quantity.days_per_unit
    if length.unit and length.unit not in re.findall(r"[a-z]+", quantity.labels[0].lower()):
        advice = "a time, as in 4d" if quantity.days_per_unit else "a plain number, since its unit is not known"
        raise ValueError(f"{length} does not suit column {quantity.labels[0]!r}; give {advice}")
    return length.value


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
