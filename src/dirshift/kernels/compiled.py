"""How a profile gets into compiled loops.

To Numba, each `CompiledProfile` is of a type of its own. A loop that takes one as an argument is therefore compiled
once for each profile, with `profile_at` replaced by that profile's code. All of this is Numba's extension API.
"""

import hashlib
import re
from collections.abc import Callable
from typing import Any

from numba import njit, types
from numba.extending import NativeValue, models, overload, register_model, typeof_impl, unbox

from .._base.checks import Array
from .._base.compiling import INLINE_OPTIONS, IS_COMPILING, compiled
from .profiles import tabulated

# Takes r, and returns L(r), L'(r) and L''(r).
Profile = Callable[..., tuple[float, float, float]]

_PROFILES: dict[str, "CompiledProfile"] = {}


class CompiledProfile:
    """A profile, as an argument for compiled loops."""

    def __init__(self, profile: Profile) -> None:
        profile = getattr(profile, "py_func", profile)  # it may be compiled already
        self.takes_table = profile is tabulated
        self.function = njit(**INLINE_OPTIONS)(profile)
        # Every cache entry is already named for this package's own sources.
        is_ours = profile.__module__ == tabulated.__module__
        self.cache_key = _machine_code_digest(self.function) if IS_COMPILING and not is_ours else profile.__name__
        self.numba_type = _ProfileType(self.cache_key)
        _PROFILES.setdefault(self.cache_key, self)


def _machine_code_digest(function: Any) -> str:
    """Return text that changes with a user's profile, and with every constant or helper that it reads.

    Only the compiled code shows all of those, wherever they are defined.
    """
    function(0.0)  # the first call compiles it
    code = function.inspect_llvm(function.signatures[0])
    # Symbols hold serial numbers, addresses and options in an order that differs from run to run, so number them.
    numbers: dict[str, int] = {}
    symbol = r"_ZN\w+|(?<=\.const\.pickle)\w+\.\d+"
    code = re.sub(symbol, lambda match: str(numbers.setdefault(match[0], len(numbers))), code)
    code = re.sub(r"\[\d+ x i8\] c\"missing Environment.*", "", code)  # an error message, as long as its symbol
    return hashlib.sha256(code.encode()).hexdigest()


def profile_at(profile: CompiledProfile, r: float, table: Array) -> tuple[float, float, float]:
    """Return L(r), L'(r) and L''(r). This is the meaning of the call; compiled code uses the overload below."""
    return profile.function(r, table) if profile.takes_table else profile.function(r)


@overload(profile_at, jit_options=INLINE_OPTIONS, strict=False)
def _compile_profile_at(profile: Any, r: Any, table: Any) -> Callable[..., Any]:
    chosen = _PROFILES[profile.cache_key]
    function = chosen.function
    if chosen.takes_table:
        return lambda profile, r, table: function(r, table)
    return lambda profile, r, table: function(r)


@compiled
def evaluate(profile: CompiledProfile, r: Array, table: Array, out: Array) -> None:
    """Fill the three rows of `out` with L, L' and L'' at each r."""
    for i in range(len(r)):
        out[0, i], out[1, i], out[2, i] = profile_at(profile, r[i], table)


class _ProfileType(types.Opaque):
    """Tells the compiler which profile is meant. It holds nothing at run time."""

    def __init__(self, cache_key: str) -> None:
        self.cache_key = cache_key
        super().__init__(f"profile_{cache_key}")


register_model(_ProfileType)(models.OpaqueModel)


@typeof_impl.register(CompiledProfile)
def _type_of_profile(profile: CompiledProfile, context: Any) -> _ProfileType:
    return profile.numba_type


@unbox(_ProfileType)
def _pass_profile(numba_type: Any, pointer: Any, context: Any) -> Any:
    return NativeValue(pointer)
