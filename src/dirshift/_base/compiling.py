"""How code gets compiled: one set of Numba options, and a disk cache that is never stale and never fatal."""

import hashlib
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from llvmlite import ir
from numba.extending import intrinsic, register_jitable

from . import numba_internals, progress

OPTIONS: dict[str, Any] = {
    # Enough for LLVM to vectorise sums. Infinities and NaN keep their meaning.
    "fastmath": {"contract", "reassoc", "nsz", "arcp"},
    "error_model": "numpy",
    "nogil": True,
    # Compiled code here allocates nothing. Counting references to its arrays would cost up to a fifth of its time.
    **numba_internals.supported_options(_nrt=False),
    **numba_internals.supported_options(no_cfunc_wrapper=True),  # no C code calls it
}
INLINE_OPTIONS: Any = OPTIONS | numba_internals.supported_options(forceinline=True)
# Compiled functions call only functions of their own file, or of these packages.
PACKAGES_WITH_COMPILED_CODE = ("_base", "kernels", "neighbours", "engines")

# NUMBA_DISABLE_JIT=1 runs all loops as plain Python, for a debugger.
IS_COMPILING = not numba.config.DISABLE_JIT  # type: ignore[attr-defined]

_naming = threading.Lock()


# Called from Python, these two kinds run as Python. Wrappers for such calls would add a quarter to the compiling.
def inlined(function: Callable[..., Any]) -> Any:
    """Compile a small function into each of its compiled callers, so that their loops can be vectorised."""
    return register_jitable(**INLINE_OPTIONS)(function)


def subroutine(function: Callable[..., Any]) -> Any:
    """Compile a function that only other compiled functions call."""
    return register_jitable(**OPTIONS)(function)


def _float32_on_the_stack(context: Any, like: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        with builder.goto_entry_block():  # LLVM promotes only these allocations to registers
            return builder.alloca(ir.FloatType(), size=len(like))

    return numba.types.CPointer(numba.float32)(like), generate


# `registers(like)` gives one float32 for each entry of a tuple. The compiler keeps them in registers, so that a loop
# can add to all of them and still be vectorised, which it cannot with an array.
registers: Any = intrinsic(_float32_on_the_stack) if IS_COMPILING else lambda like: [0.0] * len(like)


def compiled(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function on its first call from Python, and keep the result on disk.

    The function must neither allocate nor raise. If its first argument has a `cache_key`, as a kernel's compiled
    profile does, each key gets a cache entry of its own.
    """
    if not IS_COMPILING:
        return function
    entries: dict[str, _CacheEntry] = {}

    def call(*arguments: Any) -> Any:
        key = getattr(arguments[0], "cache_key", "")
        if key not in entries:
            entries.setdefault(key, _CacheEntry(function, key))
        return entries[key].call(arguments)

    return call


@cache
def _source_digest() -> str:
    package = Path(__file__).parent.parent
    paths = [path for name in PACKAGES_WITH_COMPILED_CODE for path in sorted((package / name).rglob("*.py"))]
    return _digest(paths)


def _digest(paths: list[Path]) -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()


class _CacheEntry:
    """One compiled function, with its files in Numba's cache.

    Numba notices changes only in a function's own file, so the entry is named for all code that it may call.
    Numba also trusts its files, and damaged machine code would crash, so the entry keeps a checksum of them.
    """

    def __init__(self, function: Callable[..., Any], key: str) -> None:
        self.function = function
        self.name = function.__name__ + "_" + hashlib.sha256((_source_digest() + key).encode()).hexdigest()[:12]
        self.folder: Path | None = None
        self.signatures_checksummed = 0
        try:
            with _naming:
                function.__qualname__ = self.name  # Numba names the files for it
                self.dispatcher = numba.njit(cache=True, **OPTIONS)(function)
            self.folder = numba_internals.cache_folder(self.dispatcher)
            if self.folder is not None:
                self._remove_damaged_files()
        except (RuntimeError, OSError):  # no folder can be written
            self.folder = None
        if self.folder is None:  # files that cannot be checked are not used
            self._stop_caching()
        elif "_nrt" in OPTIONS:
            numba_internals.load_cache_without_compiler(self.dispatcher)
        if self.folder is None or not self._files()[0]:
            progress.announce_compiling()

    def call(self, arguments: tuple[Any, ...]) -> Any:
        cached = self.folder is not None
        try:
            result = self.dispatcher(*arguments)
        except Exception:
            # Reading or writing the cache can fail with almost any exception, and does so before the function
            # runs. So try once more without the cache. An error with another cause is raised again.
            if not cached:
                raise
            self._stop_caching()
            return self.dispatcher(*arguments)
        if (count := numba_internals.signature_count(self.dispatcher)) > self.signatures_checksummed:
            self.signatures_checksummed = count
            self._write_checksum()
        return result

    def _stop_caching(self) -> None:
        self.dispatcher = numba.njit(**OPTIONS)(self.function)
        self.folder = None

    def _files(self) -> tuple[list[Path], Path]:
        """Return Numba's index and code files, and the file of their checksum."""
        assert self.folder is not None
        return sorted(self.folder.glob(f"*.{self.name}-*.nb[ic]")), self.folder / f"{self.name}.sha256"

    def _remove_damaged_files(self) -> None:
        files, checksum = self._files()
        if not checksum.is_file() or checksum.read_bytes() != _digest(files).encode():
            for path in files:
                path.unlink(missing_ok=True)

    def _write_checksum(self) -> None:
        if self.folder is not None and numba_internals.may_have_compiled(self.dispatcher):
            files, checksum = self._files()
            with suppress(OSError):  # without it, the next run just compiles again
                checksum.write_text(_digest(files))
