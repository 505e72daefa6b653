"""The public labelled sets of config/labelled.yaml: their names, and where their files are."""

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


def obtainable_sets() -> list[str]:
    """Return the sets that can be downloaded, or are on this machine."""
    return [name for name, files in files_of_sets().items() if all(file["origin"] or _exists(file) for file in files)]


def _exists(file: Settings) -> bool:
    return any((folder / file["name"]).is_file() for folder in data.folders(ROOT))


def paths_of(name: str) -> list[Path]:
    """Return the checked files of a set."""
    paths = []
    for file in files_of_sets()[name]:
        if (path := data.find(file, ROOT)) is None:
            raise ValueError(f"{file['name']} is gone; delete work/labelled to have it downloaded again")
        paths.append(path)
    return paths
