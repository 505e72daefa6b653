"""Putting the page together."""

import base64
import hashlib
import html
import json
import os
import re
import secrets
from importlib import resources
from pathlib import Path
from string import Template
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.colors import to_hex

from ..._base.checks import Array
from ...io import Catalogue
from ...io.base.table import as_text
from ...io.results import mode_table
from ...io.write import records
from ...result import Output, Result
from ..embeddings import rows_of_each_cluster
from ..style import PALETTE, UNASSIGNED, colours, touching
from ..views import Scene
from . import packing
from .embedding import embedding_pane
from .panes import panes_of

# Maximum number of rows drawn, and the minimum that a subsample takes from each cluster that has that many.
MAX_DRAWN_ROWS = 1_000_000
MIN_ROWS_OF_A_CLUSTER = 200
# Columns are left out to keep a page below this size for each 100,000 rows or fewer, and below the last in any case.
BYTES_PER_100_000_ROWS = 9_700_000
MAX_BYTES = 60_000_000
# A direction with more coordinates than this is an embedding, whose numbers tell a reader nothing.
MAX_SHOWN_COORDINATES = 6
# Maximum number of confidence regions, heaviest cluster first. Each costs a sum over all the data.
MAX_REGIONS = 300
# Each module imports only from those before it.
MODULES = [
    "unpack",
    "format",
    "times",
    "levels",
    "paint",
    "duplicates",
    "dots",
    "state",
    "gestures",
    "view",
    "globe",
    "axes",
    "flat",
    "chart",
    "graduation",
    "dial",
    "clusters",
    "search",
    "card",
    "save",
    "picture",
    "main",
]
NOTEBOOK_HEIGHT = 640


class UserRows(NamedTuple):
    """The user's own columns."""

    table: pd.DataFrame  # of the rows that were clustered
    numbers: Array  # of those rows in the whole table, from 0
    skipped: dict[str, int]  # the numbers of its other rows, by the reason

    @classmethod
    def of(cls, catalogue: Catalogue) -> "UserRows":
        numbers = np.flatnonzero(catalogue.used)
        return cls(catalogue.table.iloc[numbers], numbers, catalogue.skipped)


class Page:
    """A page of clusters. A notebook shows it.

    Attributes
    ----------
    html : str
        The whole file.
    """

    def __init__(self, html: str) -> None:
        self.html = html

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the page, whole or not at all.

        Parameters
        ----------
        path : str or path
            A name that ends in .html.
        """
        path = Path(path)
        if path.suffix.lower() != ".html":
            raise ValueError(f"the name of a page must end in .html, unlike {path.name!r}")
        draft = path.with_name(f".dirshift-{secrets.token_hex(6)}.html")
        try:
            draft.write_text(self.html, encoding="utf-8")
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)

    def _repr_html_(self) -> str:
        frame = f'title="Clusters" style="width: 100%; height: {NOTEBOOK_HEIGHT}px; border: 0"'
        return f'<iframe sandbox="allow-scripts allow-downloads" {frame} srcdoc="{html.escape(self.html)}"></iframe>'


def make_page(scene: Scene, result: Result, rows: UserRows, caveats: list[str]) -> Page:
    """Return the page of the clusters that were found in a scene's data."""
    labels = result.labels
    scene = scene._replace(labels=labels, centres=result.centres, covariances=_covariances(result))
    drawn = np.sort(rows_of_each_cluster(labels, MAX_DRAWN_ROWS, MIN_ROWS_OF_A_CLUSTER))
    if result.is_embedding:
        pane, *coloured = embedding_pane(scene.X, labels, drawn)
        panes = [pane]
    else:
        panes = panes_of(scene, drawn)
        coloured = [scene.convention.split(scene.X)[0], labels]
    data = {
        "title": scene.title,
        "labels": packing.integers(labels),
        "rowNumberSteps": packing.integers(np.diff(rows.numbers, prepend=0)),
        "drawnSteps": packing.integers(np.diff(drawn, prepend=0)),
        "panes": panes,
        "clusters": _clusters(scene, result, *coloured),
        "caveats": caveats,
    }
    budget = min(BYTES_PER_100_000_ROWS * max(len(drawn) / 100_000, 1), MAX_BYTES) - len(_as_json(data))
    data["columns"], left_out = _columns(_readable(rows.table, scene).iloc[drawn], budget)
    data["notes"] = _notes(len(drawn), len(labels), rows.skipped, left_out)
    return Page(_document(data))


def _covariances(result: Result) -> Array | None:
    if result.first_covariances is None:
        return None
    covariances = result.first_covariances(MAX_REGIONS)
    return None if np.isnan(covariances).all() else np.nan_to_num(covariances)


def _clusters(scene: Scene, result: Result, X: Array, labels: Array) -> dict[str, Any]:
    """Describe the clusters. The labelled points X show which of them touch, and so must differ in colour."""
    table = mode_table(result, scene.convention, Output.PAGE, scene.radius_km)
    coordinates = list(scene.convention.coordinates(result.centres[:1]))
    if _has_long_vectors(scene):
        table, coordinates = table.drop(columns=coordinates), []
    is_member = labels >= 0
    has_clashes = result.hierarchy is not None and len(table) > len(PALETTE)
    tints = [to_hex(colour) for colour in colours(X, labels)[:-1]]
    # A mixture's last components may have no rows.
    tints += [to_hex(PALETTE[label % len(PALETTE)]) for label in range(len(tints), len(table))]
    return {
        "table": list(records(table)),
        "coordinates": coordinates,
        "merges": None if result.hierarchy is None else result.hierarchy.merges.tolist(),
        "palette": [to_hex(colour) for colour in [*PALETTE, UNASSIGNED]],
        "colours": tints,
        "touching": touching(X[is_member], labels[is_member]).tolist() if has_clashes else [],
    }


def _has_long_vectors(scene: Scene) -> bool:
    return scene.space.factors[0].columns > MAX_SHOWN_COORDINATES


def _readable(table: pd.DataFrame, scene: Scene) -> pd.DataFrame:
    return table.loc[:, ~table.columns.isin(scene.convention.labels)] if _has_long_vectors(scene) else table


def _columns(table: pd.DataFrame, budget: float) -> tuple[list[dict[str, str]], list[str]]:
    """Return the columns that fit, and the others' names. Words are kept before numbers, and short before long."""
    texts = [as_text(cells) for _, cells in table.items()]
    columns = [
        {"name": str(name), "cells": packing.cells(own.tolist())} for name, own in zip(table, texts, strict=True)
    ]
    sizes = np.array([len(column["cells"]) for column in columns], int)
    has_words = np.array([own.head(1000).str.contains("[A-Za-z]{2}|[^ -~]").mean() > 0.5 for own in texts], bool)
    is_kept = np.zeros(len(columns), bool)
    for index in np.lexsort((sizes, ~has_words)):
        is_kept[index] = sizes[is_kept].sum() + sizes[index] <= budget
    kept = [column for column, fits in zip(columns, is_kept, strict=True) if fits]
    return kept, [column["name"] for column, fits in zip(columns, is_kept, strict=True) if not fits]


def _notes(drawn: int, rows: int, skipped: dict[str, int], left_out: list[str]) -> list[str]:
    notes = []
    if skipped:
        notes.append(f"Rows skipped: {', '.join(f'{count:,} {reason}' for reason, count in skipped.items())}.")
    if drawn < rows:
        notes.append(
            f"A sample of {drawn:,} of the {rows:,} rows, with some of every cluster, is drawn and searched. "
            "So the count at a dot is that of the sample. "
            "The table and the saved labels cover all rows."
        )
    if left_out:
        notes.append(f"To keep this file small, it leaves out the columns {', '.join(left_out)}.")
    return notes


def _as_json(data: dict[str, Any]) -> str:
    """With no "<" in it, no text can end the element that holds it."""
    return json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")


def _static(name: str) -> str:
    return (resources.files(__package__) / "static" / name).read_text(encoding="utf-8")


def _source_hash(source: str) -> str:
    return "sha256-" + base64.b64encode(hashlib.sha256(source.encode()).digest()).decode()


def _document(data: dict[str, Any]) -> str:
    """A file on disk cannot import modules, so they become one. The page's policy lets only that and its style run."""
    modules = "\n".join(_static(f"{name}.js") for name in MODULES)
    script = re.sub(r"(?m)^import [^;]*;\n|^export ", "", modules)
    style = _static("page.css")
    hashes = {"script_hash": _source_hash(script), "style_hash": _source_hash(style)}
    title = html.escape(data["title"] or "Clusters").encode(errors="replace").decode()
    return Template(_static("page.html")).substitute(
        hashes, title=title, style=style, script=script, data=_as_json(data)
    )
