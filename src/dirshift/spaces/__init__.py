"""Where data lives. The algorithms know a space only through the interface `Space`."""

from .base import Kind, Lengths, Shells, Space
from .line import Line
from .product import Product
from .sphere import Sphere

__all__ = ["Kind", "Lengths", "Line", "Product", "Shells", "Space", "Sphere"]
