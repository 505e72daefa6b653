"""Output files, which are checked before the work and appear only when all are whole."""

import os
import secrets
import shutil
import threading
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

STANDARD_INPUT = 0
PLAIN_TABLES = (".csv", ".parquet")
TABLES = (*PLAIN_TABLES, ".geojson", ".json")
PICTURES = (".png", ".pdf", ".svg", ".jpg", ".jpeg")
PAGE = ".html"


class Target(NamedTuple):
    """A file that the user asked for."""

    flag: str
    name: str
    suffixes: tuple[str, ...]  # that it may have

    def __str__(self) -> str:
        return f"{self.flag} {self.name}"

    @property
    def suffix(self) -> str:
        return Path(self.name).suffix.lower()


def _identity(path: str | int) -> object:
    """Return what two names of one file have in common."""
    try:
        found = os.stat(path)
        return found.st_dev, found.st_ino
    except OSError:
        return os.path.realpath(str(path))


class Outputs:
    """Each file is written as a hidden draft beside its target, and all are renamed at the end."""

    def __init__(self) -> None:
        self.drafts: dict[Target, Path] = {}
        self.lock = threading.RLock()

    def reserve(self, targets: Iterable[Target], sources: Iterable[str]) -> None:
        """Refuse any target that cannot be written, or that is a source or another target."""
        taken = {_identity(STANDARD_INPUT if source == "-" else source): "the input" for source in sources}
        for target in targets:
            identity = _identity(target.name)
            if identity in taken:
                raise ValueError(f"{target} would overwrite {taken[identity]}; choose another name")
            taken[identity] = f"the file of {target.flag}"
            self._reserve(target)

    def _reserve(self, target: Target) -> None:
        path = Path(os.path.realpath(target.name))
        if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
            raise ValueError(f"{target} is not a file that can be written; choose another name")
        if target.suffix not in target.suffixes:
            raise ValueError(f"{target}: the name must end in {', '.join(target.suffixes)}")
        draft = path.with_name(f".dirshift-{secrets.token_hex(6)}{target.suffix}")
        with self.lock:
            self.drafts[target] = draft
            try:
                draft.touch(exist_ok=False)
                draft.unlink()
            except OSError as error:
                raise ValueError(f"{target} cannot be written ({error.strerror}); choose another folder") from None

    def write(self, target: Target, writer: Callable[[Path], object]) -> None:
        """Call `writer` with where to write a target. If the system refuses, the error names the target."""
        with self.lock:
            draft = self.drafts[target]
        try:
            writer(draft)
        except Exception as error:
            cause: BaseException | None = error
            while cause and not isinstance(cause, OSError):  # a library may fail again as it closes the file
                cause = cause.__context__
            if not isinstance(cause, OSError):
                raise
            raise OSError(f"{target} could not be written ({cause.strerror or cause})") from None

    def commit(self) -> None:
        with self.lock:
            for target, draft in self.drafts.items():
                path = os.path.realpath(target.name)
                if os.path.exists(path):
                    shutil.copymode(path, draft)
                draft.replace(path)
            self.drafts.clear()

    def discard(self) -> None:
        with self.lock:
            for draft in self.drafts.values():
                with suppress(OSError):
                    draft.unlink()
