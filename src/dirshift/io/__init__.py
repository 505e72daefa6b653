"""Reading catalogues and writing results.

Data flows one way, and each part imports only from those listed before it.

base/         the `Table`; parsers for the text of cells and of column names; size limits
formats/      bytes -> tables
conventions/  a table's columns <-> points
convention    the `Convention` that a catalogue keeps, to write results in the coordinates of its file
catalogue/    `read`, which chooses a table and its columns, and returns a `Catalogue`
write         tables -> CSV, GeoJSON and Parquet
results       results -> tables and JSON
"""

from .catalogue import Catalogue
from .catalogue.reader import read

__all__ = ["Catalogue", "read"]
