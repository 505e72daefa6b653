"""Where data lives. The algorithms know a space only through the interface `Space`."""

from .base import Kind, Shells, Space
from .sphere import Sphere

__all__ = ["Kind", "Shells", "Space", "Sphere"]
