"""The files that a job depends on."""

import ast
import os
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

SCRIPTS = Path(__file__).resolve().parent


@cache
def scripts_of(task: str) -> list[Path]:
    """Return the scripts that a task runs: the runner, its own, and all that those import."""
    found: set[Path] = set()
    waiting = [SCRIPTS / "__main__.py", SCRIPTS.joinpath(*task.split(".")).with_suffix(".py")]
    while waiting:
        path = waiting.pop()
        if path not in found:
            found.add(path)
            waiting += [path.with_name("__init__.py"), *_imported_scripts(path)]
    return sorted(found)


def _imported_scripts(path: Path) -> Iterator[Path]:
    """Scripts import each other relatively, as `from .module import name` or `from . import module`."""
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.ImportFrom) and node.level:
            source = path.parents[node.level - 1].joinpath(*(node.module or "").split("."))
            for module in (source, *(source / alias.name for alias in node.names)):
                if module.with_suffix(".py").is_file():
                    yield module.with_suffix(".py")


def listable(paths: Iterable[str]) -> list[str]:
    """Return the paths that can be a rule's inputs. Snakemake takes braces for wildcards, and has no escape."""
    return [path for path in paths if not {"{", "}"} & set(path)]


def stamps_of_unlistable(paths: list[str]) -> dict[str, list[int]]:
    """Return the size and time of each other path. As part of a job's settings, they rerun it when one changes."""
    others = {path: os.stat(path) for path in paths if not listable([path]) and os.path.exists(path)}
    return {path: [status.st_size, status.st_mtime_ns] for path, status in others.items()}
