"""Every use of Numba's private interfaces. Each one only saves time, and is skipped if Numba no longer has it."""

from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

import numba


def _find(module: str, name: str) -> Any:
    """Return a name from one of Numba's private modules, or None if either is gone."""
    try:
        return getattr(import_module(module), name, None)
    except ImportError:
        return None


def supported_options(**options: Any) -> dict[str, Any]:
    """Return those of the compiler's options that this version of Numba accepts."""
    return {name: value for name, value in options.items() if _is_supported(name, value)}


def _is_supported(name: str, value: Any) -> bool:
    if hasattr(_find("numba.core.cpu", "CPUTargetOptions"), name):
        return True
    try:  # The only public way to ask is to compile something, which is slow.
        numba.njit("void()", **{name: value})(lambda: None)
    except Exception:
        return False
    return True


def cache_folder(dispatcher: Any) -> Path | None:
    """Return the folder in which Numba caches a function, or None if it does not tell."""
    try:
        return Path(dispatcher.stats.cache_path)
    except AttributeError:
        return None


def may_have_compiled(dispatcher: Any) -> bool:
    """Return False only if all of a function's machine code is known to have come from the cache."""
    return bool(getattr(dispatcher.stats, "cache_misses", True))


def signature_count(dispatcher: Any) -> int:
    """Return the number of a function's compiled signatures. The public list of them takes 10 microseconds to make."""
    return len(getattr(dispatcher, "overloads", None) or dispatcher.signatures)


def load_cache_without_compiler(dispatcher: Any) -> None:
    """Keep Numba from importing all of its compiler before it reads the cache, which takes a fifth of a short command.

    This is safe only for code that was compiled with `_nrt=False`, and so allocates nothing.
    """

    def load(*arguments: Any, **keywords: Any) -> Any:
        try:
            _signature, context = arguments
            _find("numba.core.runtime", "rtsys").initialize(context)
            return cache._load_overload(*arguments, **keywords)
        except Exception:  # An error that is not the shortcut's own is raised again.
            return load_as_usual(*arguments, **keywords)

    with suppress(AttributeError):
        cache = dispatcher._cache
        load_as_usual = cache.load_overload
        cache.load_overload = load
