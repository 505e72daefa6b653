"""The public data of config/labelled.yaml and config/catalogues.yaml: its names, and where its files are."""

import hashlib
from functools import cache
from pathlib import Path

from . import data
from .configuration import ROOT, Settings, shipped

METEORS = "meteors_2018_12"


@cache
def files_of_sets() -> dict[str, list[Settings]]:
    """Return the files of each set, with their `name` on this machine, `sha256` and `origin`. The points come first."""
    sets: dict[str, list[Settings]] = {}
    for collection, entry in shipped("labelled.yaml")["collections"].items():
        for name, sha256 in entry["files"].items():
            origin = f"{entry['origin']}/{name}" if "origin" in entry else None
            file = {"name": f"{entry['folder']}/{name}", "sha256": sha256, "origin": origin}
            sets.setdefault(METEORS if collection == "meteors" else name.partition(".")[0], []).append(file)
    return sets


def is_held_out(name: str) -> bool:
    """Tell whether a set is one of those that no method may be developed on. They are about half, by chance."""
    return hashlib.sha256(name.encode()).digest()[0] % 2 == 1


def obtainable_sets() -> list[str]:
    return [name for name, files in files_of_sets().items() if all(map(_is_obtainable, files))]


def obtainable_catalogues() -> list[str]:
    return [name for name, file in shipped("catalogues.yaml").items() if _is_obtainable(file)]


def _is_obtainable(file: Settings) -> bool:
    """Tell whether a file can be downloaded, or is on this machine."""
    return bool(file.get("origin")) or any((folder / file["name"]).is_file() for folder in data.folders(ROOT))


def path_of(file: Settings) -> Path:
    """Return the checked path of a file."""
    if (path := data.find(file, ROOT)) is None:
        raise ValueError(f"{file['name']} is gone; delete work/public to have it downloaded again")
    return path
