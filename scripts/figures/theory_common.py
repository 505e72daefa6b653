"""How the figures of the theory mark each dimension."""

from typing import Any

from matplotlib.lines import Line2D

from dirshift.plot.style import INK

MARKERS = dict(zip("1234", "os^D", strict=True))


def marker_style(q: str, colour: str = INK) -> dict[str, Any]:
    return {"marker": MARKERS[q], "color": colour, "ms": 4, "mfc": "white" if q == "1" else colour}


def dimension_keys(curves: dict[str, Any]) -> list[Line2D]:
    return [Line2D([], [], ls="", label=f"q = {q}", **marker_style(q)) for q in curves]
