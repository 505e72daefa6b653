"""The `dirshift` command. Heavy modules load only once the arguments are known to be sound."""

import os
import signal
import sys
import threading
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import Any

from .. import DirshiftWarning
from .arguments import parse
from .outputs import Outputs


def say(message: str) -> None:
    """Write a line to standard error. Control characters from a file must not reach the terminal."""
    clear = "\r\033[K" if sys.stderr.isatty() else ""
    print(clear + "".join(c if c.isprintable() else repr(c)[1:-1] for c in message), file=sys.stderr, flush=True)


def main(arguments: Sequence[str] | None = None, outputs: Outputs | None = None) -> int:
    """Run the command, and return its exit status."""
    options, outputs = parse(arguments), outputs or Outputs()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", DirshiftWarning)
            warnings.showwarning = lambda message, *_, **__: say(f"warning: {message}")
            outputs.reserve(options)
            import_module(f".{options.command}", __name__).run(options, outputs)
            outputs.commit()
        sys.stdout.flush()
        return 0
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        outputs.commit()
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (ValueError, OSError, MemoryError) as error:
        say(f"dirshift: error: {error or 'out of memory'}")
        return 2
    finally:
        outputs.discard()


def run() -> None:
    """Work in a second thread, so that Ctrl-C is heard at once, whatever compiled code is running."""
    outputs, status = Outputs(), [1]
    parse(None)

    def stop(number: int, _: Any) -> None:
        outputs.lock.acquire()  # for good: nothing more may be written
        outputs.discard()
        say("dirshift: interrupted")
        os._exit(128 + number)

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, stop)
    sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    threading.stack_size(2**26)  # the compiler recurses deeply
    worker = threading.Thread(target=lambda: status.append(main(None, outputs)))
    worker.start()
    while worker.is_alive():
        worker.join(0.1)
    sys.exit(status[-1])
