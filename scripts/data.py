"""Finding the data files on this machine."""

import hashlib
import os
from pathlib import Path


def folders(root: Path) -> list[Path]:
    """Return the folders to look in, in order."""
    named = [Path(os.environ["DIRSHIFT_DATA"])] if os.environ.get("DIRSHIFT_DATA") else []
    return [*named, root / "data", root.parent / "shared" / "data"]


def sha256(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def find(entry: dict[str, str], root: Path) -> Path | None:
    """Return the checked path of a data set, or None if there is no copy."""
    for folder in folders(root):
        path = folder / entry["name"]
        if path.is_file():
            if sha256(path) != entry["sha256"]:
                raise ValueError(f"{path} is not the expected file: its SHA-256 differs. Replace or remove it")
            return path
    return None


def missing_message(failures: list[str], folder: Path) -> str:
    """Return what to tell a user whose downloads failed, given a line on each."""
    listed = "".join(f"\n    {failure}" for failure in failures)
    return (
        f"DATA MISSING: no copy of these files was found, and they could not be downloaded:{listed}\n"
        f"Put them in {folder}, or set DIRSHIFT_DATA to their folder. The next run tries again."
    )
