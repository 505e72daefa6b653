"""Calling the libraries that parse files for us."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

from ..._base.errors import InputError, describe

MAX_CAUSE_LENGTH = 200


def optional(module: str, format_name: str) -> Any:
    """Import a module of the extra "formats"."""
    try:
        return import_module(module)
    except ImportError:
        package = module.partition(".")[0]
        raise InputError(
            f"it is {format_name}, which needs {package}; install that with: pip install 'dirshift[formats]'"
        ) from None


@contextmanager
def parsing(format_name: str) -> Iterator[None]:
    """Turn whatever a library raises for a damaged file into our own error, and silence its warnings."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception as error:
        cause = " ".join(describe(error).split())[:MAX_CAUSE_LENGTH]
        raise InputError(f"it is {format_name}, but damaged or cut short ({cause}); save it again") from None
