"""Finding the paper's data files, or fetching them."""

import hashlib
import os
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

DOWNLOAD_SECONDS = 10


def folders(root: Path) -> list[Path]:
    named = [Path(os.environ["DIRSHIFT_DATA"])] if os.environ.get("DIRSHIFT_DATA") else []
    return [*named, root / "data", root.parent / "shared" / "data"]


def _local(entry: dict[str, str], root: Path) -> Path | None:
    for path in (folder / entry["name"] for folder in folders(root)):
        if path.is_file():
            if hashlib.sha256(path.read_bytes()).hexdigest() != entry["sha256"]:
                raise ValueError(f"{path} is not the paper's file: its SHA-256 differs. Replace or remove it")
            return path
    return None


def _download(url: str, entry: dict[str, str], folder: Path) -> None:
    import pooch

    # pooch keeps a file only if it is whole and its checksum is right.
    with suppress(OSError, ValueError):
        downloader = pooch.HTTPDownloader(timeout=DOWNLOAD_SECONDS / 2)
        pooch.retrieve(url + entry["name"], f"sha256:{entry['sha256']}", entry["name"], folder, downloader=downloader)


def locate(datasets: dict[str, Any], root: Path, download: bool = True) -> dict[str, Path | None]:
    """Return the checked path of each data set, or None if it cannot be had."""
    entries = datasets["files"]
    wanted = [entry for entry in entries.values() if download and _local(entry, root) is None]
    # A name look-up can hang past any socket's time-out, so the wait has a deadline of its own.
    threads = [
        threading.Thread(target=_download, args=(datasets["url"], entry, root / "data"), daemon=True)
        for entry in wanted
    ]
    deadline = time.monotonic() + DOWNLOAD_SECONDS
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join(max(deadline - time.monotonic(), 0))
    return {name: _local(entry, root) for name, entry in entries.items()}


def missing_message(datasets: dict[str, Any], names: list[str], root: Path) -> str:
    addresses = "".join(f"\n    {datasets['url']}{datasets['files'][name]['name']}" for name in names)
    return (
        f"DATA MISSING: no copy of these files was found, and they could not be downloaded:{addresses}\n"
        f"Put them in {root / 'data'}, or set DIRSHIFT_DATA to their folder. The next run tries again."
    )
