"""A rule's inputs and outputs, and how outputs come to appear whole or not at all."""

import os
import shutil
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace


class Files(SimpleNamespace):
    """Each attribute is a path, or a list of paths."""

    @classmethod
    def from_names(cls, names: Mapping[str, str | list[str]]) -> "Files":
        return cls(**{key: Path(name) if isinstance(name, str) else [*map(Path, name)] for key, name in names.items()})


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """Drafts are made under work/, so that a killed job leaves nothing among the results."""
    os.makedirs("work", exist_ok=True)
    with tempfile.TemporaryDirectory(prefix="draft-", dir="work") as folder:
        yield Path(folder)


def publish(draft: Path, target: Path) -> None:
    """Put a finished file in place. Only a rename is atomic, so one from another file system moves beside it first."""
    beside = target.with_name(f".{target.name}.{os.getpid()}.draft")
    try:
        shutil.move(draft, beside)
        beside.replace(target)
    finally:
        beside.unlink(missing_ok=True)


def by_experiment(paths: list[Path]) -> dict[str, Path]:
    """Return files of experiments, by the name of each one's experiment."""
    return {path.parent.name: path for path in paths}
