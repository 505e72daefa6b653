"""Reading catalogues as people save them, and writing results whole."""

from .catalogue import Catalogue, read

__all__ = ["Catalogue", "read"]
