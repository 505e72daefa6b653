"""The `dirshift` command: from arguments to reading, analysing and writing.

Heavy modules load only once the arguments are known to be valid.
"""

import gc
import os
import signal
import sys
import threading
import warnings
from argparse import Namespace
from collections.abc import Sequence
from importlib import import_module
from typing import Any

from .._base import progress
from .._base.errors import DirshiftWarning
from .arguments import given, parse
from .conflicts import refuse_conflicts
from .console import Console
from .outputs import Outputs

SUCCESS = 0
CRASH = 1
MISTAKE = 2
KILLED_BY = 128  # plus the signal's number, as shells report it
STOP_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT")
# Numba's compiler recurses deeply, and some systems give threads small stacks.
WORKER_STACK_BYTES = 2**26
SIGNAL_POLL_SECONDS = 0.1
# The garbage collector's threshold. It is high because imports make many objects and no garbage.
OBJECTS_BETWEEN_COLLECTIONS = 1_000_000
COMPILING = "dirshift: compiling, which takes some seconds; later runs will reuse the code"


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command on the words after `dirshift`, by default those of this process. Return its exit status."""
    return _execute(parse(arguments), Outputs(), Console())


def _execute(arguments: Namespace, outputs: Outputs, console: Console) -> int:
    try:
        refuse_conflicts(arguments)
        outputs.reserve(given(arguments, "output", "plot", "modes", "pairs"), given(arguments, "file", "at"))
        with warnings.catch_warnings():  # the command owns its process, as the library does not
            warnings.simplefilter("default", DirshiftWarning)
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles, which do not matter here
            warnings.showwarning = lambda warning, *_, **__: console.complain("warning", warning)
            import_module(f".{arguments.command}", __name__).run(arguments, outputs, console)
        outputs.commit()
        console.raise_if_output_was_lost()
        return SUCCESS
    except (ValueError, OSError, MemoryError) as error:
        console.complain("dirshift: error", error)
        return MISTAKE
    finally:
        outputs.discard()


def run() -> None:
    """Run the command as a process. It works in a second thread, so signals are heard whatever code is running."""
    arguments = parse(None)
    outputs = Outputs()
    console = Console()
    status = CRASH

    def work() -> None:
        nonlocal status
        status = _execute(arguments, outputs, console)

    def stop(number: int, _: Any) -> None:
        outputs.lock.acquire()  # for good: no file may appear after this
        outputs.discard()
        console.note("dirshift: interrupted")
        outputs.discard()  # the worker may just have opened a draft
        os._exit(KILLED_BY + number)

    for name in STOP_SIGNALS:
        number = getattr(signal, name, None)
        # `nohup` asks for a hang-up to be ignored.
        if number and not (name == "SIGHUP" and signal.getsignal(number) is signal.SIG_IGN):
            signal.signal(number, stop)
    if sys.stdout is not None:
        sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    if console.errors.is_terminal:
        progress.on_compiling.append(lambda: console.note(COMPILING))
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    threading.stack_size(WORKER_STACK_BYTES)
    worker = threading.Thread(target=work)
    worker.start()
    while worker.is_alive():
        worker.join(SIGNAL_POLL_SECONDS)
    gc.freeze()  # or Python would take a tenth of a second to tidy up the libraries
    sys.exit(status)
