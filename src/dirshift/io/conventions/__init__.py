"""The registry of conventions. Each turns its columns into points, and points back into its coordinates.

`base.candidates` lists the column names by which each is recognised when the user names no columns.
"""

from .circle import Circle
from .colatitude import Colatitude, Zenith
from .form import Form
from .geometry import Geometry
from .globe import Globe
from .lines import Elevation, Lines
from .planes import DipDirection, StrikeAndDip
from .sky import Ecliptic, Equatorial, Galactic
from .torus import Torus
from .vectors import Vectors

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
