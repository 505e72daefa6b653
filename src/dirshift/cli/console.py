"""Standard output and standard error. Trouble with either never costs the user their files."""

import errno
import io
import os
import shlex
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TextIO
from unicodedata import category

from .._base import progress
from .._base.errors import Message, Option, Part, describe

CLEAR_LINE = "\r\033[K"
BAR_LAYOUT = "{desc} {percentage:3.0f}%|{bar}| {elapsed}"
BAR_DELAY_SECONDS = 0.5
SPACE = "Zs"  # Unicode's category, which has the no-break space too


def as_flag(option: Option) -> str:
    """Spell an option as it is typed, and so that it can be pasted into a shell."""
    flag = "--" + option.name.rstrip("_").replace("_", "-")
    if option.value is None or option.value is True:
        return flag
    if isinstance(option.value, list):
        return f"{flag} {shlex.quote(','.join(map(str, option.value)))}"
    value = f"{option.value:g}" if isinstance(option.value, float) else str(option.value)
    return f"{flag} {shlex.quote(value)}"


def printable(text: str, keep: str = "") -> str:
    """Write control characters as escapes, so that a file's text cannot command the terminal."""
    return "".join(c if c.isprintable() or category(c) == SPACE or c in keep else repr(c)[1:-1] for c in text)


class Stream:
    """A standard stream that, once it fails, drops all that follows."""

    def __init__(self, stream: TextIO | None) -> None:
        self.stream = None if stream is None or stream.closed else stream
        self.is_terminal = self.stream is not None and self.stream.isatty()
        self.failure: OSError | None = None

    def send(self, write: Callable[[TextIO], Any]) -> None:
        """Call `write` with the stream, unless that has failed."""
        if self.stream is None:
            self.failure = self.failure or OSError(errno.EBADF, "it is closed")
            return
        try:
            write(self.stream)
            self.stream.flush()
        except OSError as error:
            self.failure = error
            # Python flushes the stream once more as it exits, and would complain.
            with suppress(OSError), open(os.devnull, "w") as nowhere:
                os.dup2(nowhere.fileno(), self.stream.fileno())
            self.stream = None

    def line(self, text: str) -> None:
        self.send(lambda stream: stream.write(printable(text) + "\n"))


class Console:
    """The messages, progress bar and data that a command prints."""

    def __init__(self) -> None:
        self.output = Stream(sys.stdout)
        self.errors = Stream(sys.stderr)
        self.output_is_data = False
        self.mentioned: list[Part] = []
        self.subject = ""

    def tell(self, text: str) -> None:
        """Print a line of the summary: on standard output, unless that carries data."""
        if self.output_is_data:
            self.note(text)
        else:
            self.output.line(text)

    def note(self, text: str) -> None:
        """Write a line to standard error, over any progress bar."""
        if self.errors.is_terminal:
            self.errors.send(lambda stream: stream.write(CLEAR_LINE))
        self.errors.line(text)

    def complain(self, kind: str, problem: BaseException | str) -> None:
        if isinstance(problem, Message):
            self.mentioned += problem.parts
        self.note(f"{kind}: {self.subject}{problem if isinstance(problem, str) else describe(problem, as_flag)}")

    @contextmanager
    def about(self, subject: str) -> Iterator[None]:
        """Name a subject in the warnings, which are given anew for it."""
        self.subject = f"{subject}: "
        try:
            with warnings.catch_warnings():
                yield
        finally:
            self.subject = ""

    def has_suggested(self, option: Option) -> bool:
        """Tell whether a warning has already given this advice."""
        return option in self.mentioned

    def data(self, write: Callable[[TextIO], Any]) -> None:
        """Call `write` with standard output. A file or a pipe gets the text intact, and a terminal gets it escaped."""
        if not self.output.is_terminal:
            self.output.send(write)
            return
        text = io.StringIO()
        write(text)
        self.output.send(lambda stream: stream.write(printable(text.getvalue().replace("\r\n", "\n"), keep="\n\t")))

    def raise_if_output_was_lost(self) -> None:
        """A broken pipe is no loss: its reader, such as `head`, has seen enough."""
        failure = self.output.failure
        if failure is not None and not isinstance(failure, BrokenPipeError):
            raise OSError(f"cannot write to standard output ({failure.strerror or failure}); any files are complete")

    @contextmanager
    def progress_bar(self) -> Iterator[None]:
        """Show how far long work has come, if standard error is a terminal."""
        if not self.errors.is_terminal:
            yield
            return
        from tqdm import tqdm

        with tqdm(total=1, delay=BAR_DELAY_SECONDS, leave=False, miniters=0, bar_format=BAR_LAYOUT) as bar:

            def show(stage: str, share: float) -> None:
                bar.set_description_str(stage, refresh=False)
                bar.update(min(share, 1) - bar.n)

            with progress.listening(show):
                yield
