"""Loading users' plug-in files, and finding a generator, method or metric by its name."""

import importlib.util
import os
import sys
import textwrap
import traceback
from collections.abc import Callable, Iterable
from functools import cache
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

from .configuration import check_choice, suggest

MAX_CHARACTERS = 600  # of an error, which may quote a whole sample

_loaded_files: set[str] = set()


def describe_failure(error: BaseException) -> str:
    """Return an exception's type and text, and the last line of a user's code that it passed through."""
    text = f"{type(error).__name__}: {error}".removesuffix(": ")
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename in _loaded_files]
    place = f" ({Path(frames[-1].filename).name}, line {frames[-1].lineno})" if frames else ""
    return textwrap.shorten(text, MAX_CHARACTERS) + place


def make_importable(paths: Iterable[str] = ()) -> None:
    """Let imports search the working folder, and the folders of these files.

    They come last, so that a user's file called random.py hides no installed module.
    """
    for folder in [os.getcwd(), *(os.path.dirname(os.path.abspath(path)) for path in paths)]:
        if folder not in sys.path:
            sys.path.append(folder)


def load(paths: Iterable[str]) -> None:
    """Run each of these files, once."""
    for path in paths:
        _load(os.path.abspath(path))


@cache
def _load(path: str) -> None:
    """A file gets its usual module name if that is free, so that one which another imports still runs only once."""
    make_importable([path])
    _loaded_files.add(path)
    name = Path(path).stem
    found = importlib.util.find_spec(name) if name.isidentifier() else None
    try:
        if found and found.origin and os.path.exists(found.origin) and os.path.samefile(found.origin, path):
            import_module(name)
            return
        spec = importlib.util.spec_from_file_location(f"dirshift_plugin_{len(_loaded_files)}", path)
        if spec is None or spec.loader is None:
            raise ImportError("its name must end in .py")
        sys.modules[spec.name] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(sys.modules[spec.name])
    except (Exception, SystemExit) as error:
        raise ValueError(f"the plug-in {os.path.relpath(path)} failed to load: {describe_failure(error)}") from None


def origins(paths: list[str]) -> dict[tuple[str, str], str]:
    """Load plug-in files. Return the file that defines each function, by its kind and name."""
    if not paths:
        return {}
    from dirshift.study.registry import REGISTERED

    found: dict[tuple[str, str], str] = {}
    for path in paths:
        for kind, name in _registered_by(os.path.abspath(path)):
            if found.setdefault((kind, name), path) != path:
                raise ValueError(f"both {found[kind, name]} and {path} define a {kind} called {name!r}")
    # A function of a plug-in that another one imports belongs to its own file.
    own_files = {os.path.abspath(path): path for path in paths}
    return {(kind, name): own_files.get(_file_of(REGISTERED[kind][name]), path) for (kind, name), path in found.items()}


def _loaded_modules() -> list[ModuleType]:
    return [
        module
        for module in list(sys.modules.values())
        if getattr(module, "__dict__", {}).get("__file__") in _loaded_files
    ]


def _file_of(function: Callable[..., Any]) -> str:
    return getattr(sys.modules.get(function.__module__), "__file__", None) or ""


@cache
def _registered_by(path: str) -> list[tuple[str, str]]:
    from dirshift.study.registry import REGISTERED

    before = {kind: dict(functions) for kind, functions in REGISTERED.items()}
    _load(path)
    return [
        (kind, name)
        for kind, functions in REGISTERED.items()
        for name, function in functions.items()
        if function is not before[kind].get(name)
    ]


def imported(dotted_name: str) -> Any:
    """Return the function or class of this name, from an installed package or a module in the working folder."""
    module_name, _, attribute = dotted_name.rpartition(".")
    make_importable()
    try:
        module = import_module(module_name)
    except Exception as error:
        raise ValueError(f"cannot import {dotted_name}: {describe_failure(error)}") from None
    if not callable(getattr(module, attribute, None)):
        public = getattr(module, "__all__", None) or [name for name in dir(module) if not name.startswith("_")]
        raise ValueError(f"{module_name} has no {attribute!r}; {suggest(attribute, public)}")
    return getattr(module, attribute)


def function_of(kind: str, entry: dict[str, Any], other_names: Iterable[str] = ()) -> Callable[..., Any]:
    """Return an entry's `function` or `class`. A name with no module is from the entry's `plugins`, or is built in."""
    from dirshift.study.registry import REGISTERED, built_in

    load(entry["plugins"])
    name = entry.get("class") or entry["function"]
    if "." in name:
        return imported(name)
    if entry["plugins"]:
        return REGISTERED[kind][name]
    functions = built_in(kind)
    if name not in functions:
        if any(hasattr(module, name) for module in _loaded_modules()):
            raise ValueError(f"the plug-ins' function {name!r} needs @study.{kind} above it")
        check_choice(name, dict.fromkeys([*other_names, *functions, *REGISTERED[kind]]), kind)
    return functions[name]
