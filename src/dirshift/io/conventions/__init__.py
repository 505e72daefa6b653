"""The registry of conventions. Each turns its columns into points, and points back into its coordinates."""

from typing import NamedTuple

from ..names import Names
from ..table import Choice
from .circle import Circle
from .colatitude import Colatitude
from .form import Form, Rank
from .geometry import Geometry
from .globe import Globe
from .lines import Elevation, Lines, Zenith
from .planes import DipDirection, StrikeAndDip
from .sky import Ecliptic, Equatorial, Galactic
from .torus import Torus
from .vectors import Vectors

# Of sets of columns that say the same, that of the earlier form is taken.
FORMS: dict[str, Form] = {
    form.kind: form
    for form in (
        Globe(),
        Equatorial(),
        Galactic(),
        Ecliptic(),
        Colatitude(),
        Lines(),
        Elevation(),
        Zenith(),
        StrikeAndDip(),
        DipDirection(),
        Geometry(),
        Circle(),
        Torus(),
        Vectors(),
    )
}


class Candidate(NamedTuple):
    choice: Choice
    rank: Rank


def candidates(names: Names) -> list[Candidate]:
    """Return the sets of columns whose names suggest directions, the most likely first."""
    found = [
        Candidate(Choice(kind, columns), rank) for kind, form in FORMS.items() for columns, rank in form.find(names)
    ]
    return sorted(found, key=lambda candidate: candidate.rank)
