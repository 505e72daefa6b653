"""Runs the code on a page of the manual, checks the output that the page shows, and keeps its pictures."""

import io
import math
import re
import shlex
import shutil
import subprocess
import sys
from contextlib import chdir, redirect_stdout
from pathlib import Path
from typing import Any

from ..configuration import ROOT
from ..files import Files, scratch_folder

# A block of output leaves out lines with this.
OMISSION = "..."
# Its numbers may differ by this share, as the last digit of a p-value can between processors.
TOLERANCE = 0.01
NUMBER = re.compile(r"(-?\d+\.\d+(?:e[-+]\d+)?)")
# So may the seconds of a date.
SECONDS = re.compile(r"(?<=T\d\d:\d\d):\d\d")
# A block that starts with such a comment is a file to save.
FILE_NAME = re.compile(r"# (\w+\.(?:py|yaml)|Snakefile)\n")
# How a page calls a command of the clone's environment from another folder.
IN_THE_CLONE = "$DIRSHIFT/envs/run "
WINDOW = {"width": 1200, "height": 700}


def blocks(page: Path) -> list[tuple[str, str]]:
    """Return the language and the text of each block."""
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M)


def run_block(language: str, text: str, names: dict[str, Any]) -> str:
    """Save a file, or run Python or our commands of a shell, in the working folder. Return what was printed."""
    if file_name := FILE_NAME.match(text):
        Path(file_name[1]).write_text(text, encoding="utf-8")
        return ""
    if language == "python":
        with redirect_stdout(io.StringIO()) as printed:
            exec(text, names)
        return printed.getvalue()
    lines = [line for line in text.splitlines() if line.startswith(("dirshift ", IN_THE_CLONE))]
    commands = [line.removeprefix(IN_THE_CLONE).replace("$DIRSHIFT", shlex.quote(str(ROOT))) for line in lines]
    return "".join(_run_command(shlex.split(command, comments=True)) for command in commands)


def _run_command(words: list[str]) -> str:
    done = subprocess.run([sys.executable, "-m", *words], capture_output=True, text=True)
    if done.returncode:
        raise ValueError(f"{shlex.join(words)} failed: {done.stderr}")
    return done.stdout


def _matches(shown: str, printed: str) -> bool:
    lines = (SECONDS.sub("", " ".join(line.split())) for line in (shown, printed))
    shown_parts, printed_parts = map(NUMBER.split, lines)
    return len(shown_parts) == len(printed_parts) and all(
        math.isclose(float(one), float(other), rel_tol=TOLERANCE) if index % 2 else one == other
        for index, (one, other) in enumerate(zip(shown_parts, printed_parts, strict=True))
    )


def check_output(shown: str, printed: str) -> None:
    """Raise unless the lines that are shown were printed, in their order."""
    remaining = iter(printed.splitlines())
    for line in shown.splitlines():
        if line.strip() not in ("", OMISSION) and not any(_matches(line, own) for own in remaining):
            raise ValueError(f"the page shows the line {line!r}, but its code printed:\n{printed}")


def run_page(page: Path) -> dict[str, Any]:
    """Run all blocks in the working folder. Return the names that their Python has set."""
    names: dict[str, Any] = {}
    printed = ""
    for language, text in blocks(page):
        if language == "text":
            check_output(text, printed)
        else:
            printed = run_block(language, text, names)
    return names


def _screenshot(page: Path, picture: Path) -> None:
    from .. import browser

    with browser.chromium() as chromium:
        tab = chromium.new_page(viewport=WINDOW, device_scale_factor=1.5)  # type: ignore[arg-type]
        browser.load(tab, page)
        tab.screenshot(path=picture)


def run(settings: None, inputs: Files, outputs: Files) -> None:
    """Each output is the picture of its name that the page's code makes, or a screenshot of the page of that name."""
    page = inputs.page.resolve()
    with scratch_folder() as folder:
        for path in inputs.data:  # which spares the page its download
            shutil.copy(path, folder)
        with chdir(folder):
            run_page(page)
        for picture in vars(outputs).values():
            if made := next(folder.rglob(picture.name), None):
                shutil.copy(made, picture)
            else:
                _screenshot((folder / picture.name).with_suffix(".html"), picture)
