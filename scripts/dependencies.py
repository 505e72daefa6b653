"""The files that a job depends on."""

import ast
import importlib.util
import os
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

SCRIPTS = Path(__file__).resolve().parent
# Code in these folders is installed, and is no input of a job.
INSTALLED = {"site-packages", "dist-packages"}


@cache
def scripts_of(task: str) -> list[Path]:
    """Return the scripts that a task runs: the runner, its own, and all that those import."""
    own = SCRIPTS.joinpath(*task.split(".")).with_suffix(".py")
    return with_imports([SCRIPTS / "__main__.py", own], SCRIPTS.parent)


def with_imports(paths: list[Path], root: Path) -> list[Path]:
    """Return these Python files, and all those under `root` that they import, directly or not."""
    found: set[Path] = set()
    waiting = list(paths)
    while waiting:
        path = waiting.pop()
        if path not in found and path.is_file():
            found.add(path)
            waiting += [path.with_name("__init__.py"), *_imported_files(path, root)]
    return sorted(found)


@cache
def _imported_files(path: Path, root: Path) -> list[Path]:
    """Return the files that the imports of a module would mean, whether or not they exist."""
    modules = _imported_modules(path, root)
    return [file for module in modules for file in (module.with_suffix(".py"), module / "__init__.py")]


def _imported_modules(path: Path, root: Path) -> Iterator[Path]:
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (root.joinpath(*alias.name.split(".")) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            package = path.parents[node.level - 1] if node.level else root
            source = package.joinpath(*(node.module or "").split("."))
            yield from (source, *(source / alias.name for alias in node.names))


def code_of_plugin(path: str) -> list[str]:
    """Return a plug-in file, and the modules beside it that it imports."""
    file = Path(os.path.abspath(path))
    return [str(found) for found in with_imports([file], file.parent)]


def code_of_name(dotted_name: str) -> list[str]:
    """Return the files behind a function or class that is not installed, without importing it."""
    package, *inner, _ = dotted_name.split(".")
    spec = None if package == "dirshift" or not package.isidentifier() else importlib.util.find_spec(package)
    if spec is None or not spec.has_location or INSTALLED & set(Path(spec.origin or "").parts):
        return []
    origin = Path(spec.origin or "")
    root = origin.parent.parent if spec.submodule_search_locations else origin.parent
    module = root.joinpath(package, *inner)
    return [str(found) for found in with_imports([module.with_suffix(".py"), module / "__init__.py"], root)]


def listable(paths: Iterable[str]) -> list[str]:
    """Return the paths that can be a rule's inputs. Snakemake takes braces for wildcards, and has no escape.

    They are absolute, so that a module's `prefix` leaves them alone.
    """
    return [path for path in map(os.path.abspath, paths) if not {"{", "}"} & set(path)]


def stamps_of_unlistable(paths: list[str]) -> dict[str, list[int]]:
    """Return the size and time of each other path. As part of a job's settings, they rerun it when one changes."""
    others = {path: os.stat(path) for path in paths if not listable([path]) and os.path.exists(path)}
    return {path: [status.st_size, status.st_mtime_ns] for path, status in others.items()}
