"""What a source's keys tell before any sample is drawn. A generator's keys are its own, whatever their names."""

import os
from typing import Any

SOURCE_KINDS = ("mixture", "laplace_circle", "generator", "file", "dataset", "labelled")
# What is assumed of a source that does not state its size.
USUAL_ROWS = 10_000


def is_file(source: dict[str, Any]) -> bool:
    return "file" in source and "generator" not in source


def has_truth(source: dict[str, Any]) -> bool:
    return not is_file(source) or "truth" in source


def stated_size(source: dict[str, Any]) -> int:
    n = source.get("n")
    return n if isinstance(n, int) and n > 0 else USUAL_ROWS


def data_files(source: dict[str, Any]) -> list[str]:
    """Return the source's file, or those that a generator's keys name."""
    if is_file(source):
        return [source["file"]]
    options = [value for key, value in source.items() if key != "generator"] if "generator" in source else []
    return [value for value in options if isinstance(value, str) and os.path.isfile(value)]
