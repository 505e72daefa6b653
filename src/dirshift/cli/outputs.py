"""Output files, which are checked before the work and appear only when all are whole."""

import os
import secrets
import shutil
import threading
from argparse import Namespace
from contextlib import suppress
from pathlib import Path

TABLES, PICTURES = (".csv", ".geojson", ".json"), (".png", ".pdf", ".svg", ".jpg", ".jpeg")


def _identity(path: str | int) -> object:
    """Return what two names of one file have in common."""
    try:
        found = os.stat(path)
        return found.st_dev, found.st_ino
    except OSError:
        return os.path.realpath(str(path))


class Outputs:
    def __init__(self) -> None:
        self.drafts: dict[str, tuple[Path, Path]] = {}
        self.lock = threading.RLock()

    def reserve(self, options: Namespace) -> None:
        sources = [getattr(options, name, None) for name in ("file", "at")]
        taken = {_identity(0 if source == "-" else source): "the input" for source in sources if source}
        for option, suffixes in (
            ("output", getattr(options, "suffixes", TABLES)),
            ("modes", TABLES),
            ("plot", PICTURES),
        ):
            if (name := getattr(options, option, None)) is None:
                continue
            target, suffix, start = (Path(os.path.realpath(name)), Path(name).suffix.lower(), f"--{option} {name}")
            if _identity(name) in taken:
                raise ValueError(f"{start} would overwrite {taken[_identity(name)]}; choose another name")
            taken[_identity(name)] = f"the file of --{option}"
            if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
                raise ValueError(f"{start} is not a file that can be written; choose another name")
            if suffix not in suffixes:
                raise ValueError(f"{start}: the name must end in {', '.join(suffixes)}")
            draft = target.with_name(f".dirshift-{secrets.token_hex(6)}{suffix}")
            with self.lock:
                self.drafts[option] = draft, target
                try:
                    draft.touch(exist_ok=False)
                    draft.unlink()
                except OSError as error:
                    raise ValueError(f"{start} cannot be written ({error.strerror}); choose another folder") from None

    def draft(self, option: str) -> Path:
        """Return where to write the file of an option."""
        with self.lock:
            return self.drafts[option][0]

    def commit(self) -> None:
        with self.lock:
            for draft, target in self.drafts.values():
                if target.exists():
                    shutil.copymode(target, draft)
                draft.replace(target)
            self.drafts.clear()

    def discard(self) -> None:
        with self.lock:
            for draft, _ in self.drafts.values():
                with suppress(OSError):
                    draft.unlink()
