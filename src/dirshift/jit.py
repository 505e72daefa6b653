"""How code gets compiled: one set of flags, and a disk cache that cannot go stale."""

import hashlib
import inspect
import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
import numpy as np

# Enough for LLVM to vectorise sums. Infinities and NaN keep their meaning.
OPTIONS: dict[str, Any] = {"fastmath": {"contract", "reassoc", "nsz", "arcp"}, "error_model": "numpy", "nogil": True}

_HERE = Path(__file__).parent
_INLINED_FROM = [_HERE / "jit.py", _HERE / "kernels.py", *sorted(_HERE.glob("engines/*.py"))]
_SOURCES = b"".join(path.read_bytes() for path in _INLINED_FROM)


def compiled(function: Callable[..., Any], variant: str = "", **options: Any) -> Any:
    """Compile `function` on first use, and keep the result on disk.

    Numba watches only a function's own file, so the cache entry is named for all code that may be inlined
    into it. Each `variant` has its own entry, so that processes which compile at once cannot mix them up.
    """
    function.__qualname__ += "_" + hashlib.sha256(_SOURCES + variant.encode()).hexdigest()[:12]
    try:
        return numba.njit(cache=True, **OPTIONS, **options)(function)
    except RuntimeError:  # neither the install nor the user's cache folder is writable
        return numba.njit(**OPTIONS, **options)(function)


def inlined(function: Callable[..., Any], always: bool = True) -> Any:
    """Compile a helper that allocates nothing, as part of its callers."""
    options: dict[str, Any] = OPTIONS | {"forceinline": always, "_nrt": False}
    return numba.njit(**options)(function)


def fingerprint(value: Any) -> str:
    """Return text that changes when a function, or a constant or helper that it uses, changes."""
    value = getattr(value, "py_func", value)
    if inspect.isfunction(value):
        used = inspect.getclosurevars(value)
        parts = [value.__code__, value.__defaults__, *used.nonlocals.values(), *used.globals.values()]
        return "".join(fingerprint(part) for part in parts if getattr(part, "py_func", part) is not value)
    if inspect.iscode(value):
        return value.co_code.hex() + repr(value.co_names) + "".join(map(fingerprint, value.co_consts))
    return value.tobytes().hex() if isinstance(value, np.ndarray) else repr(value)


def _fit_power_of_two() -> tuple[float, ...]:
    """Return a polynomial for 2^f on [-1/2, 1/2], highest power first: exact at 0, good to 4e-14."""
    f = np.cos(np.pi * (np.arange(64) + 0.5) / 64) / 2
    return (*map(float, np.linalg.lstsq(np.vander(f, 10)[:, :-1], np.expm1(f * math.log(2)))[0]), 1.0)


C9, C8, C7, C6, C5, C4, C3, C2, C1, C0 = _fit_power_of_two()
LOG2_E = 1 / math.log(2)
# Adding this leaves an integer, with the exponent's bias, in the low bits of a double.
BIASED_INTEGER = 2.0**52 + 1023


@inlined
def exp(x: float) -> float:
    """Return e^x for x < 709, without the library call that would keep a loop from being vectorised."""
    power = x * LOG2_E
    power = power if power > -1023.0 else -1023.0  # whose bits, below, make exactly zero
    whole = np.rint(power)
    f = power - whole
    square = f * f
    odd = (((C9 * square + C7) * square + C5) * square + C3) * square + C1
    even = (((C8 * square + C6) * square + C4) * square + C2) * square + C0
    return (odd * f + even) * np.int64(np.float64(whole + BIASED_INTEGER).view(np.int64) << 52).view(np.float64)
