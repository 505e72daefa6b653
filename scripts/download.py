"""Downloads one of the paper's data files. Its output is empty, or holds the reason why that failed."""

import os
import sys
import time
from pathlib import Path
from typing import Any

import requests

from . import data
from .files import Files, publish, scratch_folder

# Both are time-outs on inactivity. A download may take any time as long as bytes arrive.
CONNECT_SECONDS = 5
READ_SECONDS = 30
# The pause before each further attempt.
RETRY_SECONDS = (1, 2, 4)
# HTTP statuses that are worth a retry: time-out, too many requests, and server errors.
TRANSIENT_STATUSES = (408, 429, 500, 502, 503, 504)
CHUNK_BYTES = 2**16


def _fetch(url: str, path: Path) -> None:
    with requests.get(url, stream=True, timeout=(CONNECT_SECONDS, READ_SECONDS)) as response:
        response.raise_for_status()
        with path.open("wb") as file:
            for chunk in response.iter_content(CHUNK_BYTES):
                file.write(chunk)


def _is_transient(error: requests.RequestException) -> bool:
    return error.response is None or error.response.status_code in TRANSIENT_STATUSES


def _fetch_with_retries(url: str, path: Path) -> None:
    for pause in RETRY_SECONDS:
        try:
            return _fetch(url, path)
        except requests.RequestException as error:
            if not _is_transient(error):
                raise
            print(f"{error}; trying again in {pause} s")
            time.sleep(pause)
    _fetch(url, path)


def download(url: str, sha256: str, target: Path) -> None:
    """Put the file at `target` if it arrives whole and right. Otherwise raise, and leave nothing."""
    with scratch_folder() as folder:
        draft = folder / target.name
        _fetch_with_retries(url, draft)
        if (found := data.sha256(draft)) != sha256:
            raise ValueError(f"its SHA-256 is {found}, not {sha256}")
        target.parent.mkdir(parents=True, exist_ok=True)
        publish(draft, target)


def first_cause(error: BaseException) -> BaseException:
    """The HTTP libraries wrap "Connection refused" in several layers of their own."""
    while (cause := error.__cause__ or error.__context__) is not None:
        error = cause
    return error


def run(settings: dict[str, Any], inputs: Files, outputs: Files) -> None:
    target = Path(settings["path"])
    failure = ""
    try:
        download(settings["url"], settings["sha256"], target)
    except (OSError, ValueError) as error:
        failure = f"{settings['url']}: {first_cause(error)}"
        if os.environ.get("CI", "").lower() not in ("", "0", "false"):
            raise ValueError(data.missing_message([failure], target.parent)) from error
        print(f"download failed: {failure}", file=sys.__stderr__)
    outputs.failure.write_text(failure)
