"""The page on which clusters are explored: one HTML file that makes no request.

Python works out all that is statistics or convention, and the script in `static/` only draws it.
"""

from .models import explore

__all__ = ["explore"]
